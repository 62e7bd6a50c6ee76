//go:build !amd64 || purego

package hashing

func hashShort(*Seed, *Block, []string) uint64 { panic("hashing: no assembly in this build") }
