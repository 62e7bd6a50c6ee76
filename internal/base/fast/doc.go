// Package fast says whether the assembly kernels are in use, and offers the
// prefetch instructions that Go lacks. The purego tag leaves all assembly out.
package fast
