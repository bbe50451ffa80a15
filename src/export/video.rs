//! Pictures as the frames of an MP4 film, which the program ffmpeg encodes.

use std::{
    fs::{self, File},
    io::{self, Write},
    process::{Child, Stdio},
};

use tempfile::TempDir;

use super::ffmpeg::Ffmpeg;
use crate::{
    error::{Error, Result},
    plots::figure::raster::Bitmap,
};

/// The same pace as a GIF's.
const FRAMES_PER_SECOND: &str = "12.5";
/// These names are in a folder of our own, so nothing that a user has typed reaches ffmpeg.
const FILM: &str = "film.mp4";
const LOG: &str = "log.txt";

/// Dropping it stops ffmpeg, and removes what that has written.
pub struct Video {
    ffmpeg: Child,
    folder: TempDir,
}

impl Video {
    pub fn new([width, height]: [u32; 2]) -> Result<Self> {
        let folder = tempfile::tempdir().map_err(Error::other)?;
        let log = File::create(folder.path().join(LOG)).map_err(Error::other)?;
        let program = Ffmpeg::find()?;
        let mut command = program.command();
        command.args(["-f", "rawvideo", "-pixel_format", "rgba"]);
        command.args([
            "-video_size",
            &format!("{width}x{height}"),
            "-framerate",
            FRAMES_PER_SECOND,
            "-i",
            "-",
        ]);
        command.args(program.encoding([width, height]));
        // Players and slide programs need this pixel format, and it needs sides of even length.
        command.args([
            "-vf",
            "crop=trunc(iw/2)*2:trunc(ih/2)*2,scale=out_color_matrix=bt709",
            "-pix_fmt",
            "yuv420p",
        ]);
        command.args(["-colorspace", "bt709", "-movflags", "+faststart"]);
        command.arg(folder.path().join(FILM)).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(log);
        let ffmpeg =
            command.spawn().map_err(|cause| Error::other(format!("cannot start ffmpeg: {cause}")))?;
        Ok(Self { ffmpeg, folder })
    }

    pub fn add(&mut self, bitmap: &Bitmap) -> Result<()> {
        let sent = self
            .ffmpeg
            .stdin
            .as_mut()
            .is_some_and(|pipe| pipe.write_all(bitmap.pixels.as_flattened()).is_ok());
        if sent { Ok(()) } else { Err(self.failure()) }
    }

    /// Waits for the last frames to be encoded.
    pub fn finish(&mut self) -> Result<()> {
        // Waiting closes the pipe, which tells ffmpeg that the film is over.
        if self.ffmpeg.wait().is_ok_and(|status| status.success()) { Ok(()) } else { Err(self.failure()) }
    }

    pub fn write(self, writer: &mut dyn Write) -> io::Result<()> {
        io::copy(&mut File::open(self.folder.path().join(FILM))?, writer).map(drop)
    }

    fn failure(&mut self) -> Error {
        // Its last words are in the log only once it has ended.
        let _ = self.ffmpeg.wait();
        let log = fs::read_to_string(self.folder.path().join(LOG)).unwrap_or_default();
        let cause = log.lines().last().unwrap_or("it gave no reason");
        Error::other(format!(
            "ffmpeg failed: {cause}. Install a build of it that has libx264, or export a .gif."
        ))
    }
}

impl Drop for Video {
    fn drop(&mut self) {
        // It has usually ended already.
        let _ = self.ffmpeg.kill();
        let _ = self.ffmpeg.wait();
    }
}
