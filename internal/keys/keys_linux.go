package keys

import (
	"errors"

	"golang.org/x/sys/unix"
)

// unbuffer turns off line editing and echo. Raw mode would also garble the log.
func unbuffer(fd int) (restore func() error, err error) {
	before, err := unix.IoctlGetTermios(fd, unix.TCGETS)
	if err != nil {
		return nil, err
	}
	// Touching the terminal would suspend a job in the background.
	if group, err := unix.IoctlGetUint32(fd, unix.TIOCGPGRP); err != nil || int(group) != unix.Getpgrp() {
		return nil, errors.New("the process is not in the terminal's foreground")
	}
	mode := *before
	mode.Lflag &^= unix.ICANON | unix.ECHO
	mode.Cc[unix.VMIN], mode.Cc[unix.VTIME] = 1, 0
	// What was typed before is dropped: an old Enter is not a capture.
	return func() error { return unix.IoctlSetTermios(fd, unix.TCSETS, before) }, unix.IoctlSetTermios(fd, unix.TCSETSF, &mode)
}
