//! Help, the manual page and the completions offer what acts on a command, and the rest is still accepted.

use crate::program::betamill;

fn commands() -> Vec<String> {
    let help = betamill(&["--help"]).out;
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    names.filter(|name| *name != "help").map(String::from).collect()
}

#[test]
fn help_fits_a_screen() {
    assert!(commands().len() >= 20 && betamill(&["--help"]).out.lines().count() <= 60);
    for command in commands() {
        let help = betamill(&[&command, "--help"]);
        assert!(help.code == 0 && help.out.lines().count() <= 60, "{}", help.out);
    }
    assert!(betamill(&["help", "trace"]).out.contains("where each letter is a variable"));
}

#[test]
fn a_command_offers_just_the_formats_that_it_takes() {
    let all = "text json latex markdown html dot svg proof rules csv gradescope typst";
    for command in commands() {
        let help = betamill(&[&command, "--help"]).out;
        let Some((_, rest)) = help.split_once("--format <FORMAT>") else { continue };
        let values = rest.split_once("values:").unwrap().1.split(']').next().unwrap();
        let offered: Vec<&str> = values.split(',').map(str::trim).collect();
        for format in all.split(' ') {
            let is_refused = betamill(&[&command, "--format", format]).err.contains("has no format");
            assert_eq!(offered.contains(&format), !is_refused, "{command} --format {format}");
        }
    }
}

#[test]
fn a_flag_that_does_nothing_is_hidden_and_accepted() {
    let help = betamill(&["convert", "--help"]).out;
    assert!(help.contains("--print") && !help.contains("--tier") && !help.contains("--max-steps"), "{help}");
    let (before, after) = (["--tier", "native", "--print", "debruijn"], ["--max-steps", "3", "--eta"]);
    assert_eq!(betamill(&[&before[..], &["convert", "-e", "I"], &after].concat()).out, "λ. #1\n");

    let completions = betamill(&["completions", "fish"]).out;
    let offers = |command: &str, word: &str| {
        completions
            .split("\ncomplete")
            .any(|line| line.contains(&format!("subcommand {command}\"")) && line.contains(word))
    };
    assert!(offers("eval", "-l tier") && !offers("convert", "-l tier"));
    assert!(offers("grade", "gradescope") && !offers("trace", "gradescope"));

    let manual = betamill(&["man"]).out;
    let section = |command: &str| manual.split("\n.SS ").find(|text| text.starts_with(command)).unwrap();
    assert!(section("eval").contains("tier") && !section("convert").contains("tier"));
}
