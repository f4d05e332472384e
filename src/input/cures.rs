//! Trying each cure on the start of the file before it is offered.
//!
//! A cure that leads to another refusal is completed with that refusal's cure, or else dropped.

use std::mem::discriminant;

use super::{Assumption, Cure, Doubt, DoubtKind, Format, Layout, Setting};

/// What became of the start of the file under some settings.
pub(super) struct Tried {
    pub rows: u64,
    pub has_notes: bool,
    pub assumed: Vec<Assumption>,
    pub layout: Option<Layout>,
}

/// Reads the start of the file with further settings. It may guess, unless they say otherwise.
pub(super) type ReadWith<'r> = dyn Fn(&[Setting]) -> Result<Tried, Box<Doubt>> + 'r;

pub(super) struct Trials<'t> {
    pub read: &'t ReadWith<'t>,
    /// The file's first lines.
    pub start: &'t [u8],
    /// Whether those are the whole file.
    pub is_whole: bool,
    /// Whether the reader that met the doubt may guess.
    pub may_guess: bool,
}

impl Trials<'_> {
    /// The cures of `doubt` that work.
    pub fn working_cures(&self, doubt: &Doubt) -> Vec<Cure> {
        let (mut working, mut has_a_clean_one) = (Vec::new(), false);
        for Cure { settings, effect } in doubt.cures.iter().cloned() {
            if self.cannot_be_tried(&settings) {
                working.push(Cure { settings, effect });
            } else if let Some((settings, tried)) = self.complete(settings).filter(|(settings, _)| !settings.is_empty())
            {
                if effect == Cure::PINS && (self.read)(&[]).is_ok_and(|guessed| guessed.rows != tried.rows) {
                    continue;
                }
                has_a_clean_one |= !tried.has_notes;
                working.push(Cure { settings, effect });
            }
        }
        // Lines that start with an unusual marker spoil every reading that takes them for a header or for rows.
        let markers = self.markers();
        let may_help =
            !doubt.cures.is_empty() && !has_a_clean_one && !markers.is_empty() && doubt.kind != DoubtKind::Comment;
        match may_help.then(|| self.complete(vec![Setting::Comments(markers)])).flatten() {
            Some((settings, tried)) if !tried.has_notes && tried.rows > 0 => {
                vec![Cure { settings, effect: "skips the lines that start so".into() }]
            }
            _ => working,
        }
    }

    /// A reader that may not guess knows no columns and no cure for a gap. This adds what a guess would find.
    pub fn explain_gap(&self, doubt: &mut Doubt) {
        if self.may_guess || doubt.kind != DoubtKind::Setting || doubt.found.is_some() || !doubt.cures.is_empty() {
            return;
        }
        match (self.read)(&[]) {
            Ok(guessed) => {
                let effect = "reads it as sscc would guess; check that these are the ids".into();
                (doubt.found, doubt.cures) = (guessed.layout, vec![Cure { settings: Vec::new(), effect }]);
            }
            Err(refusal) if refusal.cause == doubt.cause => {}
            Err(refusal) => *doubt = Doubt { cause: format!("{}; {}", doubt.cause, refusal.cause), ..*refusal },
        }
    }

    /// A format that declares its counts cannot be read in part. Turning guesses off is meant to refuse.
    fn cannot_be_tried(&self, settings: &[Setting]) -> bool {
        let needs_it_whole = |setting: &Setting| matches!(setting, Setting::Format(format) if !format.is_table() && !matches!(format, Format::AdjacencyList | Format::Sif));
        settings == [Setting::NoGuess] || (!self.is_whole && settings.iter().any(needs_it_whole))
    }

    /// The `settings`, with any more that it takes to read the file.
    fn complete(&self, settings: Vec<Setting>) -> Option<(Vec<Setting>, Tried)> {
        let turns_guesses_off = settings.contains(&Setting::NoGuess);
        if self.may_guess && !turns_guesses_off {
            return self.follow(settings, &[], |_| true);
        }
        if let Ok(tried) = (self.read)(&[&settings[..], &[Setting::NoGuess]].concat()) {
            return Some((settings, tried));
        }
        let guessing: Vec<Setting> = settings.into_iter().filter(|setting| *setting != Setting::NoGuess).collect();
        let (mut settings, guessed) = self.follow(guessing, &[], |_| true)?;
        for assumption in guessed.assumed.iter().filter(|assumption| assumption.doubt.kind != DoubtKind::Row) {
            if let Some(pins) = assumption.doubt.cures.first() {
                add_new(&mut settings, &pins.settings);
            }
        }
        settings.extend(turns_guesses_off.then_some(Setting::NoGuess));
        self.follow(settings, &[Setting::NoGuess], |tried| turns_guesses_off || tried.rows == guessed.rows)
    }

    /// Reads with the `settings`. If that is refused, adds the first of the refusal's cures whose result `is_wanted`.
    fn follow(
        &self,
        settings: Vec<Setting>,
        implied: &[Setting],
        is_wanted: impl Fn(&Tried) -> bool,
    ) -> Option<(Vec<Setting>, Tried)> {
        let refusal = match (self.read)(&[&settings, implied].concat()) {
            Ok(tried) => return is_wanted(&tried).then_some((settings, tried)),
            Err(refusal) => refusal,
        };
        for cure in &refusal.cures {
            let mut more = settings.clone();
            add_new(&mut more, &cure.settings);
            if more.len() == settings.len() || cure.settings.iter().any(|setting| !more.contains(setting)) {
                continue;
            }
            if let Some(tried) = (self.read)(&[&more, implied].concat()).ok().filter(&is_wanted) {
                return Some((more, tried));
            }
        }
        None
    }

    /// The punctuation with which some lines start, if most do not.
    fn markers(&self) -> String {
        let lines = self.start.split(|&byte| byte == b'\n').filter_map(|line| line.trim_ascii_start().first());
        let marked: Vec<u8> = lines
            .clone()
            .copied()
            .filter(|byte| byte.is_ascii_punctuation() && !b"\"'-+,|({[".contains(byte))
            .collect();
        let (mut markers, are_few) = (String::new(), 2 * marked.len() < lines.count());
        for &marker in marked.iter().filter(|_| are_few) {
            if !markers.contains(char::from(marker)) {
                markers.push(marker.into());
            }
        }
        markers
    }
}

/// Adds those of `more` that set something new.
fn add_new(settings: &mut Vec<Setting>, more: &[Setting]) {
    for setting in more {
        if settings.iter().all(|known| discriminant(known) != discriminant(setting)) {
            settings.push(setting.clone());
        }
    }
}
