// Package bags holds the example bag, so that the binary has it wherever it runs.
package bags

import "embed"

//go:generate rm -rf pouring
//go:generate go run ./internal/generate pouring_table.csv pouring

// Files holds the folder "pouring". README.md says which of its data are synthetic.
//
//go:embed pouring
var Files embed.FS
