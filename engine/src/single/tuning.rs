//! The constants that trade one cost against another in the search for one needle. None can change an answer.
//!
//! The unit of cost is the time that one probe takes over one vector. They were measured on AMD's Zen 3 and Zen 5.

use super::budget::Allowance;
use super::floor::FULLY_PROBED;

// The short scan.

/// A haystack with fewer starts is scanned with no loop, if the vectors are wide enough.
pub const FEW_STARTS: usize = 128;
/// A haystack with fewer starts is a record: too short to repay ranking the needle's bytes.
pub const RECORD_STARTS: usize = 1024;
/// The short scan hands over to the searcher after this many starts, which repay the searcher's set-up.
pub const SHORT_SCAN_STARTS: usize = 4096;
/// It hands over later if it has a probe on every byte, or needs only two: the searcher has little to improve on.
pub const FULLY_PROBED_STARTS: usize = 32 << 10;
pub const TWO_PROBE_STARTS: usize = 512 << 10;
/// It hands over sooner if the needle was compiled with q-grams.
pub const STARTS_BEFORE_GRAMS: usize = 256;
/// The false candidates that it bears.
pub const MISSES: Allowance = Allowance { burst: 4, bytes_each: 1024 };
/// The same for one match and fewer than four probes. The head rejects those candidates cheaply.
pub const MISSES_OF_FEW_PROBES: Allowance = Allowance { burst: 12, bytes_each: 1024 };
/// The matches that it reports itself. The searcher is quicker where they are denser.
pub const SPARSE_MATCHES: Allowance = Allowance { burst: 8, bytes_each: 128 };
/// How often it starts again with a probe moved to the byte at which a candidate failed.
pub const RETRIES: usize = 4;

// The searcher.

/// The cost of a candidate: a mispredicted branch and a comparison.
pub const CANDIDATE_COST: usize = 42;
/// What the filter is charged for a false candidate. Real text is searched quicker with this higher figure.
pub const MISS_COST: usize = 72;
/// What it is charged on top in a search for one match, where each candidate stops the scan.
pub const RESTART_COST: usize = 26;
/// False candidates come in bursts. Each probe may let this many through before the next is added.
pub const CREDIT: usize = 3;
/// A filter that has done well can save up for this many false candidates.
pub const SAVINGS: usize = 32;
/// A new probe is the one that would have rejected most of this many of the last false candidates.
pub const RECENT: usize = 4;
/// The floor takes over from this many probes. They pick one start in 65,536 out of two-letter text.
pub const MAX_PROBES: usize = 16;
/// The cost of the floor for a vector of starts, if the needle is too long for a probe on every byte.
pub const FRONT_COST: usize = 16;
/// The floor's shortest stretch of haystack, and its longest.
pub const FLOOR_STRETCH: (usize, usize) = (4 << 10, 1 << 20);
/// A periodic run in which the needle keeps failing goes back to the filter after this many bytes.
pub const FAILING_RUN: usize = 512;
/// Probes are first chosen from a sample of the haystack once they have tested this many bytes between them.
pub const FIRST_SAMPLE: usize = 32 << 10;
/// They are chosen again at this interval, because the text may change.
pub const SAMPLE_INTERVAL: usize = 512 << 10;

// Q-grams.

/// Q-grams beat two probes from this length of needle on.
pub const GRAMS_FROM: usize = 96;
/// A needle this long is compiled with q-grams. A shorter one gets them only in a search that repays them.
pub const COMPILED_GRAMS_FROM: usize = 128;
/// The cost of looking up a q-gram, or of adding one to the set.
pub const GRAM_COST: usize = 4;
/// The most starts that the probes scan after a q-gram has hit, before the q-grams try again.
pub const MAX_AFTER_HIT: usize = 64 << 10;

// Streams.

/// In a seam, one round of filter, compare and shift costs as much as this many textbook steps.
pub const SEAM_ROUND_STEPS: usize = 12;
/// The rounds that a seam takes before it turns to textbook steps.
pub const SEAM_ROUNDS: Allowance = Allowance { burst: 3, bytes_each: SEAM_ROUND_STEPS };
/// A plain chunk compares this many candidates at its end. An indent gives one for each space.
pub const TAIL_CANDIDATES: usize = 16;

// C strings.

/// A C string is scanned with unaligned loads for this many starts, and then with aligned ones.
pub const UNALIGNED_STARTS: usize = 512;
/// The false candidates that the aligned scan bears before the string is measured and given to the searcher.
pub const MISSES_IN_C_STRING: Allowance = Allowance { burst: 4, bytes_each: 512 };
/// A C string is first measured this far.
pub const FIRST_WINDOW: usize = 768;

const _: () = {
    // The short scan needs a whole turn of starts before any limit.
    assert!(FEW_STARTS <= STARTS_BEFORE_GRAMS && STARTS_BEFORE_GRAMS <= SHORT_SCAN_STARTS);
    assert!(SHORT_SCAN_STARTS <= FULLY_PROBED_STARTS && SHORT_SCAN_STARTS <= TWO_PROBE_STARTS);
    // The probe list has room for all of them.
    assert!(MAX_PROBES <= FULLY_PROBED);
    // The searcher's first sample is taken from bytes that it has passed.
    assert!(FIRST_SAMPLE / MAX_PROBES >= 128);
};
