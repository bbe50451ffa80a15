//! A run in time and on disk, and many runs together.

pub mod check;
pub mod ensemble;
pub mod reference;
pub mod run;
pub mod scan;
pub mod storage;
pub mod sweep;
pub mod timeline;
