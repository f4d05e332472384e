use std::time::Duration;

use super::Readiness::{self, Closed, ClosedWhileReading, Opening, Ready};
use super::{Work, longest_wait_for_gpu};
use crate::algorithms::Algorithm::{self, Forest, Sslp};

fn wait_for(algorithm: Algorithm, scale: u32, threads: usize, readiness: Readiness) -> Option<Duration> {
    longest_wait_for_gpu(&Work { algorithm, vertices: 1 << scale, arcs: 30 << scale, threads }, readiness)
}

#[test]
fn the_gpu_is_taken_only_where_it_repays_the_wait() {
    let almost_open = Opening(Duration::from_millis(399));
    let cases = [
        ("a small graph, even on an open device", Forest, 12, 1, Ready, false),
        ("10 ms of work against a closed device", Forest, 20, 2, Closed, false),
        ("or against the reader's time", Forest, 20, 2, ClosedWhileReading, false),
        ("or against one that has only begun to open", Forest, 20, 2, Opening(Duration::ZERO), false),
        ("but not against one that is almost open", Forest, 20, 2, almost_open, true),
        ("or open", Forest, 20, 2, Ready, true),
        ("many cores outrun the bus", Forest, 27, 32, Ready, false),
        ("a second of work", Forest, 27, 2, Closed, true),
        ("label propagation, opened while reading", Sslp, 20, 2, ClosedWhileReading, true),
        ("but not afterwards", Sslp, 20, 2, Closed, false),
        ("unless it is larger", Sslp, 22, 2, Closed, true),
    ];
    for (case, algorithm, scale, threads, readiness, takes_gpu) in cases {
        assert_eq!(wait_for(algorithm, scale, threads, readiness).is_some(), takes_gpu, "{case}");
    }
}

/// The CPU engine solves this graph in about 20 ms on two cores.
#[test]
fn a_device_that_is_late_is_given_up_before_the_cpu_would_have_finished() {
    let overdue = Opening(Duration::from_secs(5));
    assert!(wait_for(Forest, 20, 2, overdue).unwrap() < Duration::from_millis(20));
}
