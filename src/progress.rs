//! How long work reports, and is told to stop.

use std::{
    any::Any,
    panic::{AssertUnwindSafe, catch_unwind},
};

use crate::error::{Error, Result};

/// Takes the share of the work that is done. It returns an error to cancel the work.
pub type Progress<'a> = &'a (dyn Fn(f64) -> Result<()> + Sync);

/// Runs `work`, and turns a panic in it into an error.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(fault(panic_text(payload.as_ref()))))
}

/// [`guarded`] turns a panic into a message, so Rust's own report would only frighten. It still
/// appears, with the place of the panic, for someone who has set `RUST_BACKTRACE`.
pub fn quieten_panics() {
    if std::env::var_os("RUST_BACKTRACE").is_none_or(|value| value.is_empty() || value == "0") {
        std::panic::set_hook(Box::new(|_| {}));
    }
}

fn fault(text: &str) -> Error {
    Error::other(format!(
        "Vlasoscope hit an internal fault ({text}). Please report it, with the setup that led to it."
    ))
}

pub fn panic_text(payload: &(dyn Any + Send)) -> &str {
    payload
        .downcast_ref::<String>()
        .map(String::as_str)
        .or_else(|| payload.downcast_ref::<&str>().copied())
        .unwrap_or("no detail")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The panic hook belongs to the whole process, so the test runs itself again in a new one.
    #[test]
    fn rust_backtrace_shows_where_a_panic_was() {
        const CHILD: &str = "VLASOSCOPE_TEST_PANICS";
        if std::env::var_os(CHILD).is_some() {
            quieten_panics();
            let fault = guarded::<()>(|| panic!("asked to")).unwrap_err();
            return assert!(fault.to_string().contains("internal fault (asked to)"));
        }
        for (setting, shows_place) in [("1", true), ("0", false)] {
            let mut child = std::process::Command::new(std::env::current_exe().unwrap());
            child.args(["rust_backtrace_shows_where_a_panic_was", "--nocapture"]);
            let output = child.env(CHILD, "1").env("RUST_BACKTRACE", setting).output().unwrap();
            assert!(output.status.success());
            assert_eq!(String::from_utf8_lossy(&output.stderr).contains(file!()), shows_place);
        }
    }
}
