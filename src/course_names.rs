//! What courses and textbooks call the engines. Every lookup of an engine by name goes through [`is_name_of`].

/// Each engine, with its other names as [`key`] spells them.
const NAMES: [(&str, &[&str]); 14] = [
    (
        "normal",
        &[
            "outermost",
            "leftmostoutermost",
            "leftmost",
            "lo",
            "no",
            "nor",
            "standard",
            "full",
            "fullbeta",
            "strongbyname",
        ],
    ),
    ("innermost", &["applicative", "leftmostinnermost", "li", "ao", "aor", "app"]),
    ("cbv", &["value", "bv", "eager", "strict"]),
    ("cbn", &["name", "bn", "weakhead", "whnf"]),
    ("need", &["cbneed", "lazy", "sestoft"]),
    ("head", &["hnf"]),
    ("head-spine", &["he", "spine"]),
    ("hybrid-normal", &["hn"]),
    ("hybrid-applicative", &["ha"]),
    ("weak-rightmost", &["righttoleftcbv"]),
    ("krivine", &["kam", "k"]),
    ("ces", &["modernsecd"]),
    ("secd", &["landin"]),
    ("kn", &["cregut", "crégut"]),
];

/// Whether `written` names the engine whose own name is `engine`.
pub(crate) fn is_name_of(engine: &str, written: &str) -> bool {
    let written = key(written);
    key(engine) == written || NAMES.iter().any(|(own, others)| *own == engine && others.contains(&&*written))
}

/// A name without its case, its punctuation, and the words that any such name may have, as in `call-by-need`,
/// `Normal order` or `the CEK machine`.
fn key(name: &str) -> String {
    let letters = name.to_lowercase().replace(['-', '_', ' '], "");
    let mut key = letters.strip_prefix("the").unwrap_or(&letters);
    key = ["callby", "by"].iter().find_map(|lead| key.strip_prefix(lead)).unwrap_or(key);
    for end in ["machine", "reduction", "evaluation", "strategy", "order"] {
        key = key.strip_suffix(end).unwrap_or(key);
    }
    key.into()
}

#[cfg(test)]
mod tests {
    use crate::engine::Engine;

    #[test]
    fn engines_answer_to_their_names_in_courses() {
        for (written, name) in [
            ("CBV", "cbv"),
            ("call-by-need", "need"),
            ("Call_By_Name", "cbn"),
            ("by-value", "cbv"),
            ("outermost", "normal"),
            ("normal order", "normal"),
            ("applicative-order", "innermost"),
            ("strong-by-name", "normal"),
            ("SECD", "secd"),
            ("CK-by-name", "ck-by-name"),
            ("CEK machine", "cek"),
        ] {
            assert_eq!(written.parse::<Engine>().unwrap().name(), name, "{written}");
        }
        assert!(super::NAMES.iter().all(|(name, _)| Engine::all().any(|engine| engine.name() == *name)));
        assert!(Engine::all().all(|engine| engine.name().parse().ok() == Some(engine)));
        assert!("call-by-reference".parse::<Engine>().is_err());
    }
}
