// Package tokens finds the lines, words or cells in a piece of text, and writes
// the piece again with ids in their place.
package tokens
