//! `dtnspeed completions`.

use clap::{Arg, CommandFactory, ValueHint};
use clap_complete::Shell;

use super::Outcome;
use crate::Program;
use crate::failure::Failure;
use crate::output::Format;

const INSTALL: &str = "\
To load them in every new shell, add a line to its start-up file:
  bash         ~/.bashrc                    eval \"$(dtnspeed completions bash)\"
  zsh          ~/.zshrc, after compinit     source <(dtnspeed completions zsh)
  fish         ~/.config/fish/config.fish   dtnspeed completions fish | source
  elvish       ~/.config/elvish/rc.elv      eval (dtnspeed completions elvish | slurp)
  powershell   $PROFILE                     dtnspeed completions powershell | Out-String | iex";

#[derive(clap::Args)]
#[command(after_help = INSTALL)]
pub(crate) struct CompletionsCommand {
    /// The shell to write a script for
    shell: Shell,
}

impl CompletionsCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let mut program =
            Program::command().mut_args(hint).mut_subcommands(|command| command.mut_args(hint));
        // The generator panics if a write fails, as it does on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "dtnspeed", &mut script);
        let script = String::from_utf8_lossy(&script);
        format.print(&script, script.trim_end(), &[])?;
        Ok(Outcome::Done)
    }
}

/// Tells the shell which values are files or folders, so that it offers no files for numbers.
fn hint(argument: Arg) -> Arg {
    let is_folder = argument.get_value_names().is_some_and(|names| names == ["DIR"]);
    let is_free = argument.get_action().takes_values() && argument.get_possible_values().is_empty();
    match argument.get_value_hint() {
        ValueHint::AnyPath if is_folder => argument.value_hint(ValueHint::DirPath),
        ValueHint::AnyPath => argument.value_hint(ValueHint::FilePath),
        _ if is_free => argument.value_hint(ValueHint::Other),
        _ => argument,
    }
}
