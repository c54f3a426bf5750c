package spec

// A Refusal is a choice's own objection to its settings, or to the run that it is in.
type Refusal struct {
	// What is the kind of choice, such as "overlay", and Name the choice.
	What, Name string
	Err        error
}

func (r *Refusal) Error() string { return r.Name + ": " + r.Err.Error() }
func (r *Refusal) Unwrap() error { return r.Err }
