package intern

// Generic code is compiled in the user's package, which can inline a helper from
// an internal package only if this package has inlined it too. This instance sees
// to that, and makes reads nearly twice as fast. The linker drops it.
var _ DupIndexerOf[string]
