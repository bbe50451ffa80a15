//! Eight-wide vectors, and the run-time choice of the instructions behind them.
//!
//! A kernel is generic over [`Simd`] and `#[inline(always)]` all the way down, so that
//! [`vectorized!`] compiles it once for each instruction set.

pub use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

/// The numbers in one vector.
pub const LANES: usize = 8;

/// Eight numbers in registers.
pub type Vector<S> = f64x8<S>;

/// Eight numbers in memory, on one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);

    pub fn from_fn(lane: impl FnMut(usize) -> f64) -> Self {
        Self(std::array::from_fn(lane))
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Vector<S> {
        Vector::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, value: Vector<S>) {
        value.store_array(&mut self.0);
    }
}

/// The same number in every lane.
#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f64) -> Vector<S> {
    Vector::splat(simd, value)
}

/// Asks for memory to be brought into the cache ahead of its use. It never reads that memory.
#[derive(Clone, Copy)]
pub struct Prefetch(*const Lanes);

impl Prefetch {
    /// Starts `offset` past the start of `lanes`. That place may lie outside them.
    #[inline(always)]
    pub fn at(lanes: &[Lanes], offset: isize) -> Self {
        Self(lanes.as_ptr().wrapping_offset(offset))
    }

    #[inline(always)]
    pub fn skip(&mut self, count: usize) {
        self.0 = self.0.wrapping_add(count);
    }

    /// Fetches the next `count` lanes.
    #[inline(always)]
    pub fn fetch(&mut self, count: usize) {
        self.fetch_towards::<true>(count);
    }

    /// Fetches `count` lanes, going up through memory if `UP` and down otherwise.
    #[inline(always)]
    pub fn fetch_towards<const UP: bool>(&mut self, count: usize) {
        for _ in 0..count {
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code)]
            // SAFETY: a prefetch cannot fault at any address, and every x86-64 processor has SSE.
            unsafe {
                std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(self.0.cast());
            }
            self.0 = self.0.wrapping_offset(if UP { 1 } else { -1 });
        }
    }
}

/// A set of instructions that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    #[cfg(all(target_family = "wasm", target_feature = "simd128"))]
    Wasm(fearless_simd::WasmSimd128),
    Fallback,
}

impl InstructionSet {
    /// Every set that this processor runs, the fastest first.
    pub fn available() -> Vec<Self> {
        let candidates = [
            #[cfg(target_arch = "x86_64")]
            Level::new().as_avx512().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            Level::new().as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            Level::new().as_neon().map(Self::Neon),
            #[cfg(all(target_family = "wasm", target_feature = "simd128"))]
            Level::new().as_wasm_simd128().map(Self::Wasm),
            Some(Self::Fallback),
        ];
        candidates.into_iter().flatten().collect()
    }

    pub fn best() -> Self {
        Self::available()[0]
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "AVX-512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "AVX2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "NEON",
            #[cfg(all(target_family = "wasm", target_feature = "simd128"))]
            Self::Wasm(_) => "WebAssembly SIMD",
            Self::Fallback => "fallback",
        }
    }
}

/// Evaluates `body` with `simd` bound to the token of an [`InstructionSet`].
macro_rules! vectorized {
    ($set:expr, $simd:ident => $body:expr) => {{
        use $crate::numerics::simd::InstructionSet as Set;
        match $set {
            #[cfg(target_arch = "x86_64")]
            Set::Avx512(token) => vectorized!(@ token, $simd => $body),
            #[cfg(target_arch = "x86_64")]
            Set::Avx2(token) => vectorized!(@ token, $simd => $body),
            #[cfg(target_arch = "aarch64")]
            Set::Neon(token) => vectorized!(@ token, $simd => $body),
            #[cfg(all(target_family = "wasm", target_feature = "simd128"))]
            Set::Wasm(token) => vectorized!(@ token, $simd => $body),
            // Every browser that can load the program has its vectors, so the download carries one kernel.
            #[cfg(all(target_family = "wasm", target_feature = "simd128"))]
            Set::Fallback => unreachable!("the fallback is never the best set in a browser"),
            #[cfg(not(all(target_family = "wasm", target_feature = "simd128")))]
            Set::Fallback => vectorized!(@ fearless_simd::Fallback::new(), $simd => $body),
        }
    }};
    (@ $token:expr, $simd:ident => $body:expr) => {{
        let $simd = $token;
        fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body)
    }};
}
pub(crate) use vectorized;

/// The kernels' tests cover each set that is available. Every 64-bit ARM processor has NEON.
#[cfg(all(test, target_arch = "aarch64"))]
#[test]
fn arm_uses_neon() {
    assert_eq!(InstructionSet::best().name(), "NEON");
}
