//! Getting a link back from what mail filters and chat programs make of it.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use percent_encoding::percent_decode_str;

/// A mail that is passed on is wrapped again by each filter on its way.
const MOST_WRAPPERS: usize = 8;

/// The link that `address` stands for. An address that hides none comes back as it is.
pub fn unwrapped(address: &str) -> String {
    if has_fragment(address) {
        return address.into();
    }
    let mut inner: String = address.split_whitespace().collect();
    for _ in 0..MOST_WRAPPERS {
        inner = inside_proofpoint_3(&inner)
            .or_else(|| inside_proofpoint_2(&inner))
            .or_else(|| quoted_address(&inner))
            .unwrap_or_else(|| with_hash_restored(&inner));
        if has_fragment(&inner) {
            return inner;
        }
    }
    address.into()
}

/// Whether there is a `#`, a `v` and a digit.
fn has_fragment(address: &str) -> bool {
    address.split_once("#v").is_some_and(|(_, rest)| rest.starts_with(|c: char| c.is_ascii_digit()))
}

pub fn decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into()
}

/// `%23` is an escaped `#`, and `%2523` is that escaped again.
fn with_hash_restored(address: &str) -> String {
    address.replace("%23v", "#v").replace("%2523", "%23").replace("%2525", "%25")
}

fn after_host(address: &str) -> Option<&str> {
    let (_, rest) = address.split_once("://")?;
    rest.split_once(['/', '?']).map(|(_, path)| path)
}

/// Most filters put the address into their own, escaped, as in `?url=https%3A%2F%2F…&data=…`.
fn quoted_address(wrapper: &str) -> Option<String> {
    let fields = after_host(wrapper)?.split('&').filter_map(|field| {
        let lower = field.to_ascii_lowercase();
        let starts = ["https:", "http:", "https%3a", "http%3a"].map(|scheme| lower.find(scheme));
        Some(&field[starts.into_iter().flatten().min()?..])
    });
    // Another field may name the page that the reader came from.
    fields.max_by_key(|field| (field.contains("23v"), field.len())).map(decoded)
}

/// `…/v2/url?u=https-3A__example.org_-23v1.…&d=…` has `-` for `%`, and `_` for `/`.
fn inside_proofpoint_2(wrapper: &str) -> Option<String> {
    let rest = after_host(wrapper)?.strip_prefix("v2/url?u=")?;
    let field = rest.split('&').next()?;
    Some(decoded(&field.replace('-', "%").replace('_', "/")))
}

/// `…/v3/__https://example.org/*v1.…__;Iw!!…` has stars in place of some characters, and lists those after the
/// `__;` in base64. One star is one character. Two stars and a digit of base64 are a run of two or more.
fn inside_proofpoint_3(wrapper: &str) -> Option<String> {
    const SHORTEST_RUN: usize = 2;
    let rest = after_host(wrapper)?.strip_prefix("v3/__")?;
    let (starred, tail) = rest.rsplit_once("__;")?;
    let listed = URL_SAFE_NO_PAD.decode(tail.split('!').next()?.trim_end_matches('=')).ok()?;
    let mut replaced = str::from_utf8(&listed).ok()?.chars();
    let mut address = String::new();
    let mut characters = starred.chars().peekable();
    while let Some(character) = characters.next() {
        if character != '*' {
            address.push(character);
        } else if characters.next_if_eq(&'*').is_some() {
            let digit = base64::alphabet::URL_SAFE.as_str().find(characters.next()?)?;
            address.extend(replaced.by_ref().take(SHORTEST_RUN + digit));
        } else {
            address.push(replaced.next()?);
        }
    }
    Some(address)
}
