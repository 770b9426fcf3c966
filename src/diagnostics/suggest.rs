//! Finds the name that a misspelling probably meant.

use std::cmp::Reverse;

/// The candidate nearest to `given`, if it is near enough to be a slip.
pub fn closest<'a>(given: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let given = given.to_lowercase();
    let allowed = (given.chars().count() / 3).clamp(1, 3);
    // Of two that are as near, the one that starts more like it wins.
    let shared_start = |candidate: &str| {
        given.chars().zip(candidate.to_lowercase().chars()).take_while(|(a, b)| a == b).count()
    };
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(given.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&given, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|&(distance, candidate)| {
            (distance, Reverse(shared_start(candidate)), candidate)
        })
        .map(|(_, candidate)| candidate)
}

/// "did you mean …?", or else the whole list.
pub fn one_of(given: &str, candidates: &[&str]) -> String {
    match closest(given, candidates.iter().copied()) {
        Some(candidate) => format!("did you mean `{candidate}`?"),
        None => format!("use one of: {}", candidates.join(", ")),
    }
}
