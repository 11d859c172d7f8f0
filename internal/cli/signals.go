package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// signalGrace is how long a repeated signal counts as the first one. A signal to
// a process group comes twice, since ros2 launch also passes it on.
const signalGrace = 2 * time.Second

// untilSignal returns a context that the first SIGINT or SIGTERM ends. Another,
// after signalGrace, ends the process with exitInterrupted.
//
// The signals are never handed back to Go's runtime. To die of one, that unblocks
// it inside its own handler, so a burst overflows the signal stack: a SIGSEGV.
func untilSignal() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		first := time.Now()
		cancel()
		for range signals {
			if time.Since(first) >= signalGrace {
				os.Exit(exitInterrupted)
			}
		}
	}()
	return ctx
}
