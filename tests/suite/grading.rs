//! `betamill handout`, `grade` and `invent`.

use crate::program::{betamill, betamill_fed};
use betamill::check::Checker;
use betamill::grading::Assignment;
use std::fs;

const SOLUTION: &str = "examples/checking/solution.lc";

fn assignment(path: &str) -> Assignment {
    Assignment::read(&Checker::new().open_files(true), path, fs::read(path).unwrap()).unwrap()
}

/// The names of the statements that earn nothing.
fn lost(assignment: &Assignment, submission: impl AsRef<[u8]>) -> String {
    let grade = assignment.grade("submission.lc", submission);
    let lost = grade.marks().filter(|mark| mark.score == 0.0).map(|mark| mark.report.name().to_string());
    Vec::from_iter(lost).join(" ")
}

#[test]
fn a_solution_earns_full_marks_and_its_handout_none() {
    for path in [SOLUTION, "tests/stored/assignment/solution.lc"] {
        let assignment = assignment(path);
        assert_eq!(lost(&assignment, fs::read(path).unwrap()), "");
        assert_eq!(assignment.grade("handout", assignment.handout()).score(), 0.0);
        assert_eq!(assignment.warnings(), []);
    }
    assert_eq!(
        assignment(SOLUTION).handout(),
        fs::read_to_string("examples/checking/assignment.lc").unwrap()
    );
}

#[test]
fn a_stored_assignment_keeps_its_handout_and_its_scores() {
    let read = |name: &str| fs::read_to_string(format!("tests/stored/assignment/{name}")).unwrap();
    let assignment = assignment("tests/stored/assignment/solution.lc");
    assert_eq!(assignment.handout(), read("handout.lc"));
    assert_eq!(
        assignment.csv([&assignment.grade("student", read("submission.lc"))]),
        "file,score,max_score,choose,by_value,twice,not_yes,table,tree\nstudent,27,31.5,0,2,1,0,8,16\n"
    );
}

#[test]
fn a_fault_costs_only_what_depends_on_it() {
    let (assignment, solution) = (assignment(SOLUTION), fs::read_to_string(SOLUTION).unwrap());
    let (plus, tests) =
        (r"let PLUS = \m n f x -> m f (n f x)", "two_plus_two zero_plus_three three_plus_two");
    for (old, new, expected) in [
        (plus, "let S = \\n f x -> f (n f x)\nlet PLUS = \\m -> m S", ""),
        (plus, "let H = \\a -> if True then a else a\nlet PLUS = \\m n f x -> H m f (n f x)", tests),
        (plus, "let H = PLUS\nlet PLUS = H", tests),
        (plus, r"let PLUS = (\x -> x x) (\x -> x x)", tests),
        (plus, &format!("{plus}\nlet PLUS = TWO"), tests),
        (plus, r"let PLUS = (\m n", tests),
        (plus, &format!("{plus}\nimport \"solution.lc\"\nlet tea = YES\nlet broken = (("), ""),
        (r"let NO   = \a b -> b", "let NO = YES", ""),
        ("PLUS ZERO THREE =~> THREE", "((", ""),
        ("  NO tea coffee\n  =d>", " ", "choose"),
        ("=b> (\\b -> b) coffee\n  =b>", "=*>", "choose"),
        ("=b> coffee", "=b> coffee {-", "choose"),
        ("=b> coffee", "=b> coffee\neval choose : NO tea coffee =d> tea", "choose"),
        ("eval careful", "conf careful", "careful"),
        ("with ces", "with cek", "machine"),
        ("with lecture.rules", "with examples/checking/lecture.rules", "tree"),
        ("[Ret]    ([], [], [3])", "([], [], [3]", "machine"),
    ] {
        assert!(solution.contains(old), "{old}");
        assert_eq!(lost(&assignment, solution.replacen(old, new, 1)), expected, "{new}");
    }
    for bytes in [vec![0; 100], vec![b'('; 9 << 20]] {
        assert_eq!(assignment.grade("junk", bytes).score(), 0.0);
    }
}

#[test]
fn an_unreadable_statement_does_not_change_how_the_others_are_read() {
    let solution = "eval a : (λx.xx)z → zz\neval b : (λx.x)z → z";
    let assignment = Assignment::read(&Checker::new(), "solution", solution).unwrap();
    assert_eq!(lost(&assignment, "eval a : (λx.xx)z → zz\neval b : (λx.x)z → (z"), "b");
}

#[test]
fn a_conf_must_go_as_far_as_the_solution() {
    let solution =
        "conf a : (λx. x) ((λy. y) z) → (λy. y) z\nconf b : (λx. x x) (λx. x x) → (λx. x x) (λx. x x)";
    let assignment = Assignment::read(&Checker::new(), "solution", solution).unwrap();
    assert_eq!(lost(&assignment, assignment.handout()), "a b");
    assert_eq!(lost(&assignment, solution.replace("→ (λy. y) z", "↠ z")), "a");
}

#[test]
fn an_endless_answer_is_stopped_by_its_work() {
    let assignment =
        Assignment::read(&Checker::new(), "s", "--@ answer\nlet F = \\a -> a\n--@ test\neval t : F x =~> x");
    let grade = assignment.unwrap().grade("slow", "let T = \\f x -> f (f x)\nlet F = T T T T T T (\\a -> a)");
    assert!(grade.to_string().contains("the limit on work"), "{grade}");
}

#[test]
fn a_faulty_solution_is_refused() {
    for (solution, says) in [
        ("eval a : x =b> y", "full marks"),
        ("--@ forbid shortcuts\neval a : x =*> x", "full marks"),
        ("--@ point 2\neval a : x", "did you mean `points`"),
        ("eval a : x --@ hidden\neval b : x", "no statement follows"),
        ("--@ answer\nlet A = ?\neval a : x", "handout"),
        ("", "nothing to check"),
    ] {
        let ran = betamill_fed(&["grade", "-", "-e", "eval a : x"], solution);
        assert!(ran.code == 2 && ran.err.contains(says), "{ran:?}");
    }
}

#[test]
fn students_see_no_hidden_test() {
    let grade =
        assignment(SOLUTION).grade("ada.lc", fs::read("examples/checking/submissions/ada.lc").unwrap());
    let mut results: serde_json::Value = serde_json::from_str(&grade.gradescope()).unwrap();
    results["tests"].as_array_mut().unwrap().retain(|test| test["visibility"] == "visible");
    for seen in [grade.to_string(), results.to_string()] {
        assert!(seen.contains("two_plus_two") && !seen.to_lowercase().contains("three"), "{seen}");
    }
}

#[test]
fn a_name_stays_text_in_a_spreadsheet() {
    let assignment = assignment(SOLUTION);
    for (name, cell) in
        [("=1+1", "'=1+1"), ("@a,\"b\"", "\"'@a,\"\"b\"\"\""), ("007", "'007"), ("a\nb", "a\\nb")]
    {
        let table = assignment.csv([&assignment.grade(name, "")]);
        assert!(table.lines().nth(1).unwrap().starts_with(&format!("{cell},0,20,")), "{table}");
    }
}

#[test]
fn jobs_change_nothing() {
    let words = ["grade", SOLUTION, "examples/checking/submissions", SOLUTION, "--format", "json"];
    let alone = betamill(&words);
    assert_eq!(Vec::from_iter(alone.rows().iter().map(|row| row["score"].clone())), [9, 5, 20]);
    assert_eq!(betamill(&[&words[..], &["--jobs", "3"]].concat()).out, alone.out);
}

#[cfg(unix)]
#[test]
fn gradescopes_scripts_run_and_follow_no_link() {
    let root = tempfile::tempdir().unwrap();
    let at = |path: &str| root.path().join(path);
    ["source", "submission", "results"].iter().for_each(|folder| fs::create_dir(at(folder)).unwrap());
    for name in ["solution.lc", "lecture.rules"] {
        fs::copy(format!("examples/checking/{name}"), at("source").join(name)).unwrap();
    }
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_betamill"), at("source/betamill")).unwrap();
    let run = |script: &str| {
        let mut command = std::process::Command::new(format!("examples/checking/{script}"));
        assert!(command.env("AUTOGRADER", root.path()).status().unwrap().success(), "{script}");
    };
    let score = || {
        run("run_autograder");
        serde_json::from_slice::<serde_json::Value>(&fs::read(at("results/results.json")).unwrap()).unwrap()["score"].clone()
    };
    run("setup.sh");
    std::os::unix::fs::symlink(at("source/solution.lc"), at("submission/assignment.lc")).unwrap();
    assert_eq!(score(), 0);
    assert_eq!(
        betamill(&["grade", SOLUTION, at("submission").to_str().unwrap(), "--format", "json"]).rows()[0]["score"],
        0
    );
    fs::copy("examples/checking/submissions/ada.lc", at("submission/my work.lc")).unwrap();
    assert_eq!(score(), 9);
}

fn invent(flags: &str) -> String {
    let ran = betamill(&Vec::from_iter(["invent"].into_iter().chain(flags.split(' '))));
    assert_eq!(ran.code, 0, "{ran:?}");
    ran.out
}

#[test]
fn invented_terms_are_as_asked() {
    let terms = invent("--with cbv --steps 3..4 --differs-from cbn --count 8");
    let rows = |engine| betamill_fed(&["eval", "--with", engine, "--format", "json"], &terms).rows();
    assert_eq!(std::collections::BTreeSet::from_iter(terms.lines()).len(), 8);
    for (by_value, by_name) in rows("cbv").iter().zip(rows("cbn")) {
        assert!(
            (3..=4).contains(&by_value["steps"].as_u64().unwrap()) && by_value["steps"] != by_name["steps"]
        );
    }
    for term in invent("--renames --count 3").lines() {
        assert!(betamill(&["trace", "--format", "proof", "-e", term]).out.contains("=a>"), "{term}");
    }
}

/// Teachers keep their seeds. If this fails, mend the code.
#[test]
fn a_seed_gives_the_same_terms_in_every_release() {
    for (flags, terms) in [
        (
            "--with cbv --differs-from cbn --count 2 --seed 1",
            "(λx. x) (λy z. y) ((λw. w) (λu. (λv. u) u))\n(λx y. y x) ((λz. z) (λw u. u) (λv. v))\n",
        ),
        ("--renames --count 2", "(λx y. x y) ((λx. x) (λx y. x))\n(λx. x) (λx y. x (λz. y)) (λx y. x)\n"),
        ("--with cek --steps 12..14 --seed 9", "(λx y. y) ((λz. z z) (λw. w))\n"),
        ("--with examples/checking/lecture.rules --steps 6 --count 2", "4 + (λx. x) 5\n(λx. x) 8 + 9\n"),
    ] {
        assert_eq!(invent(flags), terms);
    }
}
