// Package explore runs the real map, bimap and interner under chosen schedules.
// It has only tests, which need the build tag tandem_explore:
//
//	go test -tags tandem_explore ./stress/explore
//
// The flag -deep widens every search, and -v prints the figures. A failure
// prints the command that replays it step by step.
package explore
