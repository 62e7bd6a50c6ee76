// Package bimap provides maps that are looked up from either side.
package bimap
