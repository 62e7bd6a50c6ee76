// Package storefaults has one test, a seeded fault run of the store on a Redis Cluster on
// loopback. Several processes insert while nodes are killed, frozen, demoted, resharded and
// emptied. At the end every id that was returned still means its string, or its caller was
// told of the loss.
//
//	go test ./stress/storefaults -v -duration 5m
//
// TANDEM_SEED repeats the faults and the strings of a run, but not their timing.
package storefaults
