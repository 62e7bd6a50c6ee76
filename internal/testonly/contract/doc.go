// Package contract has no code. Its tests run one suite over every type that
// shares a contract: concurrent.Map, bimap.Map and its inverse view, and for
// memory and signatures the interners too.
package contract
