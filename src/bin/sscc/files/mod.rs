//! Output files, tried before the work starts and replaced whole or not at all.

mod destination;
mod identity;
mod names;

pub use destination::{Content, Destination, Inputs, check_distinct, write_all};
pub use names::Name;

/// Has Ctrl-C remove any file that is half written, from the moment that there is one with a name.
pub fn remove_on_interrupt() {
    use sscc::unstable::{before_hiding, remove_hidden_files};
    // An experiment has a handler of its own, which lets the write finish.
    before_hiding(|| _ = ctrlc::try_set_handler(|| remove_hidden_files(|| crate::exit::at_once(130))));
}
