//! The one measure of how near two names are.

/// Longer names are never near, since comparing them takes quadratic time.
const LONGEST_COMPARED: usize = 64;

/// The name that a word is most likely a typo for.
pub(crate) fn nearest<T: AsRef<str>>(word: &str, names: impl IntoIterator<Item = T>) -> Option<T> {
    let near = names.into_iter().filter_map(|name| Some((slips(word, name.as_ref())?, name)));
    near.min_by_key(|(slips, _)| *slips).map(|(_, name)| name)
}

/// How many letters are wrong, missing, spare or swapped, if few enough for names of that length.
pub(super) fn slips(word: &str, name: &str) -> Option<usize> {
    if word.len().max(name.len()) > LONGEST_COMPARED {
        return None;
    }
    let [word, name] = [word, name].map(|name| skeleton(name).collect::<String>());
    let allowed = match word.chars().count().max(name.chars().count()) {
        0..=2 => 0,
        3..=5 => 1,
        _ => 2,
    };
    Some(strsim::osa_distance(&word, &name)).filter(|&slips| slips <= allowed)
}

/// A name without the differences that are easy to overlook: case, and letters of other scripts that look Latin.
pub(super) fn skeleton(name: &str) -> impl Iterator<Item = char> {
    name.chars().map(latin).flat_map(char::to_lowercase)
}

pub(super) fn latin(c: char) -> char {
    const OTHERS: &str = "аеорсухіѕјАВЕКМНОРСТХοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ";
    const LATIN: &[u8] = b"aeopcyxisjABEKMHOPCTXoABEZHIKMNOPTYX";
    let position = if c.is_ascii() { None } else { OTHERS.chars().position(|other| other == c) };
    position.map_or(c, |position| LATIN[position].into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_is_near_and_another_word_is_not() {
        let near = |word| nearest(word, ["eval", "equal", "cbv", "innermost", "normal"]);
        assert_eq!(["evl", "cvb", "NORMAL", "norm"].map(near), ["eval", "cbv", "normal", "normal"].map(Some));
        assert_eq!(["outermost", "e", "run"].map(near), [None; 3]);
    }
}
