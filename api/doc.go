// Package api holds the record of the released API, in released.txt, and the test
// that compares the code with it. It exports nothing.
package api
