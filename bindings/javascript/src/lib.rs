//! The calls that ts/wasm.ts makes. Bytes go in through one buffer, and numbers come out through another. No call runs any
//! JavaScript, so none can be entered twice.

mod one_needle;
mod sets;
mod streams;

use std::cell::RefCell;

use engine::{BuildError, Error, Match};

#[derive(Default)]
struct Exchange {
    input: Vec<u8>,
    output: Vec<f64>,
    message: String,
}

thread_local! {
    static EXCHANGE: RefCell<Exchange> = RefCell::default();
}

/// A call's result is negative if it has failed. The output then holds the address and the length of a message.
const FAILED: f64 = -1.0;

/// Runs a call's body on the first `len` bytes of the input.
fn call(len: usize, body: impl FnOnce(&[u8], &mut Vec<f64>) -> Result<f64, BuildError>) -> f64 {
    EXCHANGE.with_borrow_mut(|Exchange { input, output, message }| {
        output.clear();
        body(&input[..len], output).unwrap_or_else(|error| {
            *message = error.to_string();
            *output = vec![address(message.as_ptr()), message.len() as f64];
            FAILED
        })
    })
}

fn address<T>(pointer: *const T) -> f64 {
    pointer.expose_provenance() as f64
}

fn push_match(output: &mut Vec<f64>, found: Match) -> Result<(), Error> {
    output.try_reserve(3)?;
    output.extend([found.start as f64, found.end as f64, found.needle as f64]);
    Ok(())
}

/// Makes the input `len` bytes long, and returns its address, or 0 if there is no room.
#[unsafe(no_mangle)]
pub extern "C" fn input(len: usize) -> f64 {
    EXCHANGE.with_borrow_mut(|Exchange { input, .. }| {
        let mut resized = Vec::new();
        if resized.try_reserve_exact(len).is_err() {
            return 0.0;
        }
        resized.resize(len, 0);
        *input = resized;
        address(input.as_mut_ptr())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn output() -> f64 {
    EXCHANGE.with_borrow(|exchange| address(exchange.output.as_ptr()))
}
