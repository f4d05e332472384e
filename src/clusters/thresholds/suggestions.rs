//! Picking the thresholds that show where the clusters change most.

use std::collections::BTreeSet;

use super::Thresholds;
use crate::graph::scored_edge::Measure;

const LEVELS: usize = 12;
/// The greatest leaps of the largest cluster that get a level on either side.
const LEAPS: usize = 2;

impl Thresholds {
    /// About a dozen thresholds, from the strongest down. Some lie on either side of the greatest leaps of the largest
    /// cluster, one has the best F1 if there is [a truth](Self::with_truth), and the others divide the merges evenly.
    /// Each is as round a number as gives its clusters.
    pub fn suggested(&self) -> Vec<f64> {
        let links = self.forest.edges().len();
        let mut counts: BTreeSet<usize> = self.score_ends().take(LEVELS + 1).collect();
        if counts.len() > LEVELS {
            counts = BTreeSet::from([links]);
            counts.extend(self.leaps().into_iter().flatten().filter(|&count| count > 0));
            counts.extend(self.best_count());
            // Many links may have one score, so it can take finer steps to find enough levels.
            let wanted = LEVELS - counts.len() + 1;
            let steps = [wanted, 2 * wanted, 8 * wanted]
                .into_iter()
                .flat_map(|steps| (1..steps).map(move |step| (step, steps)));
            for (step, steps) in steps {
                counts.extend(
                    (counts.len() < LEVELS).then(|| self.round_count_near(links * step / steps, links / steps / 4)),
                );
            }
        }
        counts.into_iter().filter_map(|count| self.round_threshold(count)).collect()
    }

    /// The number of links down to the end of each score.
    pub(super) fn score_ends(&self) -> impl Iterator<Item = usize> {
        let mut count = 0;
        self.forest.edges().chunk_by(|a, b| a.weakness() == b.weakness()).map(move |equals| {
            count += equals.len();
            count
        })
    }

    /// The numbers of links before and after each of the scores at which the largest cluster gains most over the
    /// larger of what it is made of.
    fn leaps(&self) -> Vec<[usize; 2]> {
        let (mut leaps, mut before, mut largest) = (Vec::new(), 0, 1);
        for after in self.score_ends() {
            let now = self.forest.sizes()[before..after].iter().map(|[a, b]| a + b).fold(largest, u32::max);
            leaps.extend((now > largest).then_some((now - largest, [before, after])));
            (before, largest) = (after, now);
        }
        leaps.sort_by_key(|&(gain, _)| std::cmp::Reverse(gain));
        leaps.into_iter().take(LEAPS).map(|(_, counts)| counts).collect()
    }

    /// The number of links that gives the best F1.
    fn best_count(&self) -> Option<usize> {
        let truth = self.agreement.as_ref()?;
        let scored = self.score_ends().map(|count| (truth.after(count)[2], count));
        scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, count)| count)
    }

    /// The number of links at the roundest threshold that has about so many, give or take the `slack`.
    fn round_count_near(&self, count: usize, slack: usize) -> usize {
        let [strong, weak] = [count.saturating_sub(slack), (count + slack).min(self.forest.edges().len() - 1)];
        let threshold = self.roundest(self.score(strong), Some(self.score(weak))).unwrap_or(self.score(count));
        self.links_at(threshold).expect("no score is NaN")
    }

    /// The roundest threshold that has just so many links, unless that would be infinite.
    fn round_threshold(&self, count: usize) -> Option<f64> {
        let next = (count < self.forest.edges().len()).then(|| self.score(count));
        self.roundest(self.score(count - 1), next)
    }

    /// The finite number with the fewest digits that is at most as strong as `last`, and stronger than any `next`.
    fn roundest(&self, last: f64, next: Option<f64>) -> Option<f64> {
        let sign = if self.measure == Measure::Score { 1.0 } else { -1.0 };
        let (high, next) = (sign * last, next.map(|next| sign * next).filter(|next| next.is_finite()));
        let high = if high == f64::INFINITY { next.map_or(0.0, |next| next + next.abs().max(1.0)) } else { high };
        if !high.is_finite() {
            return None;
        }
        // The last level need not be far below its weakest link.
        let low = next.unwrap_or(high - high.abs() / 10.0);
        let rounded_down = |digits: usize| {
            let spelled = format!("{high:.digits$e}");
            let (mantissa, exponent) = spelled.split_once('e')?;
            let (mantissa, exponent) = (mantissa.replace('.', "").parse::<i64>().ok()?, exponent.parse::<i32>().ok()?);
            let value = |mantissa: i64| format!("{mantissa}e{}", exponent - digits as i32).parse::<f64>().ok();
            [mantissa, mantissa - 1].into_iter().filter_map(value).find(|&value| low < value && value <= high)
        };
        let zero = (low < 0.0 && 0.0 <= high).then_some(0.0);
        Some(sign * zero.or_else(|| (0..16).find_map(rounded_down)).unwrap_or(high) + 0.0)
    }
}
