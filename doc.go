// Package tandem is the root of a library of concurrent containers that look
// things up in both directions. It holds no code; import one of these:
//
//   - [github.com/tandem/tandem/bimap]: one-to-one maps and their relatives
//   - [github.com/tandem/tandem/intern]: values to small ids and back, and one copy of each
//   - [github.com/tandem/tandem/concurrent]: the lock-free map beneath them
//   - [github.com/tandem/tandem/multiindex]: rows under several indexes
//   - [github.com/tandem/tandem/store]: bimaps and dictionaries that outlive or span processes
package tandem
