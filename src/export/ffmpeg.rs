//! Finding the program ffmpeg, and an encoder in it whose films browsers and slide programs can play.

use std::process::{Command, Stdio};

use crate::error::{Error, Result};

/// An app that is started from the Finder lacks the shell's PATH, on which Homebrew and MacPorts put theirs.
const PLACES: &[&str] = if cfg!(target_os = "macos") {
    &["ffmpeg", "/opt/homebrew/bin/ffmpeg", "/usr/local/bin/ffmpeg", "/opt/local/bin/ffmpeg"]
} else {
    &["ffmpeg"]
};
/// The H.264 encoders that need no particular graphics card, the best first. With no libx264 and no
/// encoder named, ffmpeg may write MPEG-4 Part 2, which browsers do not play.
const ENCODERS: [&str; 4] = ["libx264", "h264_videotoolbox", "libopenh264", "h264_mf"];
/// Only libx264 aims at a quality. The others aim at a rate, and their usual one may blur a plot's text.
const BITS_PER_PIXEL_AND_SECOND: u32 = 4;

pub struct Ffmpeg {
    program: &'static str,
    encoder: &'static str,
}

impl Ffmpeg {
    pub fn find() -> Result<Self> {
        let mut obstacle = String::from("could not be started. Install it and put it on the PATH");
        for program in PLACES {
            let Ok(listing) = command(program).arg("-encoders").stdin(Stdio::null()).output() else {
                continue;
            };
            if let Some(encoder) = best_encoder(&String::from_utf8_lossy(&listing.stdout)) {
                return Ok(Self { program, encoder });
            }
            obstacle = format!(
                "here has no encoder for H.264. Install a build of it that has one of {}",
                ENCODERS.join(", ")
            );
        }
        Err(Error::other(format!(
            "an .mp4 file needs the program ffmpeg, which {obstacle}, or export a .gif."
        )))
    }

    pub fn command(&self) -> Command {
        command(self.program)
    }

    /// The options that choose the encoder, for pictures of this size.
    pub fn encoding(&self, [width, height]: [u32; 2]) -> Vec<String> {
        let mut options = vec!["-c:v".into(), self.encoder.into()];
        if self.encoder != ENCODERS[0] {
            options.extend(["-b:v".into(), (BITS_PER_PIXEL_AND_SECOND * width * height).to_string()]);
        }
        options
    }
}

/// Each line of ffmpeg's listing has flags, an encoder's name, and its description.
fn best_encoder(listing: &str) -> Option<&'static str> {
    let names: Vec<&str> = listing.lines().filter_map(|line| line.split_whitespace().nth(1)).collect();
    ENCODERS.into_iter().find(|encoder| names.contains(encoder))
}

fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
    }
    command.args(["-loglevel", "error"]);
    command
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_encoder_of_h264_is_chosen_and_by_its_whole_name() {
        let others = " V.S... mpeg4  MPEG-4 part 2\n V....D libx264rgb  libx264 H.264 RGB\n V....D h264_nvenc  H.264\n";
        let open = format!("{others} V....D libopenh264  OpenH264\n");
        assert_eq!(best_encoder(others), None);
        assert_eq!(best_encoder(&open), Some("libopenh264"));
        assert_eq!(best_encoder(&format!("{open} V....D libx264  H.264\n")), Some("libx264"));
    }
}
