//! Ctrl-C and the other requests to stop.

use std::{
    ffi::c_int,
    sync::{
        Arc, LazyLock,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use signal_hook::consts;

const STOP_SIGNALS: &[c_int] = &[
    consts::SIGINT,
    consts::SIGTERM,
    #[cfg(unix)]
    consts::SIGHUP,
    #[cfg(windows)]
    consts::SIGBREAK,
];

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let interrupted = Arc::<AtomicBool>::default();
    // `nohup` and a shell's `&` ask for a signal to be ignored, and that wish stands.
    for signal in STOP_SIGNALS.iter().filter(|signal| !is_ignored(**signal)) {
        // Without a handler a signal still ends the process, and every file survives that too.
        let _ = signal_hook::flag::register(*signal, interrupted.clone());
    }
    interrupted
});

/// From now on a request to stop is only noted, so that the work can end in good order.
pub fn catch() {
    LazyLock::force(&INTERRUPTED);
}

pub fn was_interrupted() -> bool {
    INTERRUPTED.load(Relaxed)
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with a null new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Windows never delivers Ctrl-C to a process that was told to ignore it.
#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}
