//! The command line. Results go to standard output, and warnings and progress to standard error.

mod arguments;
mod files;
mod graphics;
mod json;
mod play;
mod session;
mod unused;
mod window;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::CommandFactory;

pub use self::arguments::Arguments;
use self::arguments::Command;
use self::session::{Failure, Outcome, Session};
use crate::terminal::note;

pub fn run(arguments: Arguments) -> ExitCode {
    let command = arguments.command.unwrap_or(Command::View(arguments.view));
    let mut session = Session::new(matches!(command, Command::Play(_)));
    let outcome = dispatch(&command, &mut session).and_then(|()| Ok(session.out.flush()?));
    if let Err(Failure::Input(error)) = &outcome {
        session.reported.push(error.clone());
    }
    session.print_warnings();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever was reading has had enough, which is no fault.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(Failure::Reported) => ExitCode::FAILURE,
        Err(failure) => {
            note(format_args!("error: {failure}"));
            ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
        }
    }
}

fn dispatch(command: &Command, session: &mut Session) -> Outcome {
    match command {
        Command::View(arguments) => window::view(session, arguments),
        Command::Ls(arguments) => files::ls(session, arguments),
        Command::Info(arguments) => files::info(session, arguments),
        Command::Extract(arguments) => files::extract(session, arguments),
        Command::Export(arguments) => files::export(session, arguments),
        Command::Check(arguments) => files::check(session, arguments),
        Command::Vram(arguments) => graphics::vram(session, arguments),
        Command::Texel(arguments) => graphics::texel(session, arguments),
        Command::Blame(arguments) => graphics::blame(session, arguments),
        Command::Play(arguments) => play::play(session, arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "psxscope", &mut script);
            Ok(session.out.write_all(&script)?)
        }
        Command::Man => Ok(manual(&mut session.out)?),
    }
}

/// One page, with every command's options on it.
fn manual(out: &mut impl Write) -> io::Result<()> {
    let mut program = Arguments::command();
    program.build();
    clap_mangen::Man::new(program.clone()).render(out)?;
    for command in program.get_subcommands().filter(|command| command.get_name() != "help") {
        let mut options = Vec::new();
        clap_mangen::Man::new(command.clone()).render_options_section(&mut options)?;
        let heading = format!(".SH \"PSXSCOPE {}\"\n.SS ", command.get_name().to_uppercase());
        out.write_all(
            String::from_utf8_lossy(&options).replace(".SH ", ".SS ").replacen(".SS ", &heading, 1).as_bytes(),
        )?;
    }
    Ok(())
}
