//! Shares with their confidence intervals, and averages.

/// The 97.5th percentile of the standard normal distribution.
const Z: f64 = 1.959_963_984_540_054;

/// So many of so many trials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    pub count: usize,
    pub trials: usize,
}

impl Share {
    pub fn of<T>(trials: &[T], counts: impl Fn(&T) -> bool) -> Self {
        Self { count: trials.iter().filter(|trial| counts(trial)).count(), trials: trials.len() }
    }

    pub fn value(self) -> f64 {
        self.count as f64 / self.trials.max(1) as f64
    }

    /// Wilson's 95% score interval, which stays honest at none and at all.
    pub fn interval(self) -> [f64; 2] {
        let (count, trials) = (self.count as f64, self.trials as f64);
        let spread = Z * (count * (1.0 - self.value()) + Z * Z / 4.0).sqrt();
        [-spread, spread].map(|spread| ((count + Z * Z / 2.0 + spread) / (trials + Z * Z)).clamp(0.0, 1.0))
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [low, high] = self.interval().map(|bound| 100.0 * bound);
        write!(f, "{:.0}% ({low:.0}-{high:.0})", 100.0 * self.value())
    }
}

pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    Some(values.get(values.len() / 2)?.midpoint(values[(values.len() - 1) / 2]))
}

pub fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The score intervals in Table I of Newcombe, "Two-sided confidence intervals for the single
    /// proportion", Statistics in Medicine 17 (1998).
    #[test]
    fn intervals_match_published_ones() {
        let published = [
            (81, 263, [0.2553, 0.3662]),
            (15, 148, [0.0624, 0.1605]),
            (0, 20, [0.0, 0.1611]),
            (1, 29, [0.0061, 0.1718]),
        ];
        for (count, trials, expected) in published {
            let found = Share { count, trials }.interval();
            assert!((0..2).all(|side| (found[side] - expected[side]).abs() < 5e-5), "{count}/{trials}: {found:?}");
        }
        assert_eq!(Share { count: 20, trials: 20 }.to_string(), "100% (84-100)");
    }

    #[test]
    fn averages_of_known_values() {
        assert_eq!(median([9.0, 1.0, 2.0]), Some(2.0));
        assert_eq!(median([9.0, 1.0, 2.0, 4.0]), Some(3.0));
        assert_eq!(median([]), None);
        assert_eq!((mean(&[9.0, 1.0, 2.0]), mean(&[])), (Some(4.0), None));
    }
}
