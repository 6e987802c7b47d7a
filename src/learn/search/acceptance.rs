//! Whether a clause is acceptable. Every search asks here, in Rust or from Prolog.

/// The settings of these names.
pub struct Acceptance {
    pub clauselength: usize,
    pub noise: usize,
    pub minpos: usize,
    pub minposfrac: f64,
    pub minacc: f64,
}

impl Acceptance {
    /// The fewest of `available` positives that an acceptable clause covers.
    pub fn fewest_positives(&self, available: usize) -> usize {
        self.minpos.max((self.minposfrac * available as f64).ceil() as usize).max(1)
    }

    /// The first setting that rejects a clause with these counts.
    pub fn objection(
        &self,
        available: usize,
        positives: usize,
        negatives: usize,
        length: usize,
    ) -> Option<&'static str> {
        let tests = [
            ("clauselength", length > self.clauselength),
            ("noise", negatives > self.noise),
            ("minpos", positives < self.minpos.max(1)),
            ("minposfrac", positives < self.fewest_positives(available)),
            ("minacc", (positives as f64 / (positives + negatives) as f64) < self.minacc),
        ];
        tests.into_iter().find_map(|(setting, rejects)| rejects.then_some(setting))
    }
}
