package cli

// version is the release. The two package.xml files carry the same number.
const version = "0.1.0"
