package emu

// The engine is generic, so it is compiled in the package that names its message. The
// compiler inlines there only the functions that one of that package's own imports
// declares or has inlined, and a user cannot import ours. So emu compiles the engine
// once itself, which passes them all on. The linker drops this copy.
var _ = New[blank]

type blank struct{}

func (blank) Kind() string { return "" }
func (blank) Size() int    { return 0 }
