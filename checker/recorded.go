package checker

// Jobs says what is behind a result that was put together from recorded jobs. A job is one
// [Part] of a [Split].
type Jobs struct {
	// Shard is "I/N" if the result is for only that share of the jobs.
	Shard string `json:"shard,omitempty"`
	// Build identifies the program that ran the jobs.
	Build string `json:"build"`
	// Recorded counts the jobs in the result, and Missing those that it needs and lacks.
	Recorded int `json:"recorded"`
	Missing  int `json:"missing"`
	// Uncounted is set if later jobs are missing too.
	Uncounted bool `json:"uncounted,omitempty"`
	// FirstMissing names up to a thousand of the missing jobs.
	FirstMissing []MissingJob `json:"first_missing,omitempty"`
	// MissingShards lists, as "I/N", the shards that have missing jobs.
	MissingShards []string `json:"missing_shards,omitempty"`
}

// Unfinished reports whether the result lacks jobs. It is false for nil.
func (j *Jobs) Unfinished() bool { return j != nil && (j.Missing > 0 || j.Uncounted) }

// MissingJob is a job of which there is no record.
type MissingJob struct {
	Number int `json:"job"`
	// Name is the network, or the runs.
	Name string `json:"name"`
}
