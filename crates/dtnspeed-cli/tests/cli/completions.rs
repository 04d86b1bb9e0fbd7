//! Shell completions.

use crate::run::{Run, command};

#[test]
fn every_shell_gets_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let run = Run::of(&format!("completions {shell}"));
        assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""), "{shell}");
        assert!(run.stdout.contains("reproduce") && run.stdout.contains("min-speed"), "{shell}");
    }
}

#[test]
fn an_unknown_shell_is_refused_with_the_known_ones() {
    let run = Run::of("completions csh");
    assert_eq!((run.code, run.stdout.as_str()), (Some(2), ""));
    assert!(run.stderr.contains("fish"), "{}", run.stderr);
}

#[test]
fn a_closed_pipe_ends_the_script_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = Run::from(command("completions bash").stdout(writer).output().unwrap());
    assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""));
}

#[cfg(target_os = "linux")]
#[test]
fn bash_offers_commands_flags_choices_and_files() {
    const PRESS_TAB: &str = r#"
        source <("$0" completions bash)
        COMP_WORDS=(dtnspeed "$@") COMP_CWORD=$#
        _dtnspeed dtnspeed "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
        printf '%s\n' "${COMPREPLY[@]}""#;
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("two words.csv"), "").unwrap();
    for (typed, offered) in [
        ("sw", "sweep"),
        ("sweep --va", "--vary"),
        ("sweep --engine b", "both"),
        ("sweep --out tw", "two words.csv"),
        ("solve --details tw", ""),
        ("solve --precision tw", "tw"),
    ] {
        let mut bash = std::process::Command::new("bash");
        bash.args(["-c", PRESS_TAB, env!("CARGO_BIN_EXE_dtnspeed")]).args(typed.split(' '));
        let run = Run::from(bash.current_dir(&folder).output().unwrap());
        assert_eq!(run.stdout.trim_end(), offered, "{typed}: {}", run.stderr);
    }
}
