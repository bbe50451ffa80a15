//! Printing from a Windows program that has no console of its own.
//!
//! `vlasoscope.exe` is linked as such a program, so that a double click opens nothing but the window.

use windows_sys::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};

/// Joins the terminal that started the program. If none did, or the program has a console, nothing changes.
#[allow(unsafe_code)]
pub fn attach() {
    // SAFETY: the call takes a plain number, and touches none of our memory.
    unsafe {
        AttachConsole(ATTACH_PARENT_PROCESS);
    }
}
