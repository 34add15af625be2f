//! The track that is being decoded, and what each codec needs to be read rightly.

use anyhow::{Result, anyhow, bail, ensure};
use chord_convolver_dsp::Format;
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_AAC, CODEC_ID_ALAC, CODEC_ID_FLAC, CODEC_ID_MP3, CODEC_ID_VORBIS,
};
use symphonia::core::codecs::audio::{AudioCodecId, AudioDecoder};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::packet::Packet;
use symphonia::core::units::Duration;

use super::kind::{Kind, NotBuiltIn};
use super::surround_vorbis::SurroundVorbis;
use crate::audio::layout::Layout;

const MOST_CHANNELS: usize = 16;

enum Decoder {
    Symphonia(Box<dyn AudioDecoder>),
    SurroundVorbis(Box<SurroundVorbis>),
}

pub struct Track {
    pub id: u32,
    pub layout: Layout,
    /// The length that the file states or suggests.
    pub frames: Option<u64>,
    codec: AudioCodecId,
    /// The frames that the encoder added at the end, if it says.
    padding: Option<u32>,
    kind: Kind,
    decoder: Decoder,
}

impl Track {
    pub fn of(reader: &dyn FormatReader, kind: Kind) -> Result<Self> {
        let unreadable = || anyhow!(NotBuiltIn("its codec is not built in".into()));
        let track = reader.default_track(TrackType::Audio).ok_or_else(unreadable)?;
        let parameters = track.codec_params.as_ref().and_then(|codec| codec.audio());
        let parameters = parameters.ok_or_else(unreadable)?;
        let codec = parameters.codec;
        // These are the pairs in which the encoder's delay can be found.
        if codec != CODEC_ID_ALAC && (kind == Kind::Mp4) != (codec == CODEC_ID_AAC) {
            return Err(unreadable());
        }
        let headers = parameters.extra_data.as_deref().filter(|_| codec == CODEC_ID_VORBIS);
        let surround = headers.and_then(SurroundVorbis::new);

        let decoder = match surround {
            Some(surround) => Decoder::SurroundVorbis(surround.into()),
            None => symphonia::default::get_codecs()
                .make_audio_decoder(parameters, &Default::default())
                .map(Decoder::Symphonia)
                .map_err(|_| unreadable())?,
        };
        // A container's count and rate are only a label: the codec's own header is right.
        let (parameters, surround) = match &decoder {
            Decoder::Symphonia(decoder) => (decoder.codec_params(), None),
            Decoder::SurroundVorbis(decoder) => (parameters, Some(decoder.channels())),
        };
        let channels = surround.or(parameters.channels.as_ref().map(Channels::count)).unwrap_or(0);
        ensure!(
            (1..=MOST_CHANNELS).contains(&channels),
            "it has {channels} channels, and 1 to {MOST_CHANNELS} are supported"
        );
        let sample_rate = parameters.sample_rate.unwrap_or(0);
        Format::new(sample_rate.into(), channels).check()?;
        // For other codecs the reader makes up speakers that the file never named.
        let speakers = match (&parameters.channels, codec) {
            (
                Some(Channels::Positioned(speakers)),
                CODEC_ID_FLAC | CODEC_ID_VORBIS | CODEC_ID_ALAC,
            ) => speakers.bits() as u32,
            _ => 0,
        };
        Ok(Self {
            id: track.id,
            layout: Layout { sample_rate, channels, speakers },
            frames: track.num_frames,
            codec,
            padding: track.padding,
            kind,
            decoder,
        })
    }

    /// Whether the decoder puts the channels in order by itself.
    pub fn orders_its_channels(&self) -> bool {
        self.codec == CODEC_ID_ALAC
    }

    /// The length, if it is sure enough that less means that sound was lost.
    pub fn promised_frames(&self) -> Option<u64> {
        match self.codec {
            // With no encoder's tag, the length is a guess from the bit rate.
            CODEC_ID_MP3 if self.padding.is_none() => None,
            // Some writers count the last packet as full.
            CODEC_ID_ALAC if self.kind == Kind::Caf => None,
            _ => self.frames,
        }
    }

    /// Whether a whole file has a mark at its end. Others of unknown length simply stop.
    pub fn marks_its_end(&self) -> bool {
        self.codec == CODEC_ID_VORBIS
    }

    /// The frame that a packet starts on, where the reader drops damaged ones unannounced.
    pub fn start_of(&self, packet: &Packet) -> Option<u64> {
        let start = u64::try_from(packet.pts.get()).ok();
        // A time past the promised end is itself damage.
        start.filter(|start| self.codec == CODEC_ID_FLAC && Some(*start) < self.frames)
    }

    /// Fills `decoded` and returns true, or returns false if the packet is damaged.
    pub fn decode(&mut self, packet: &mut Packet, decoded: &mut Vec<Vec<f32>>) -> Result<bool> {
        // The reader would trim away all of an MP3 that lies past its guess at the length.
        let end = self.frames.unwrap_or(0) + u64::from(self.padding.unwrap_or(0));
        if self.codec == CODEC_ID_MP3 && packet.pts.get() >= end as i64 {
            packet.trim_end = Duration::ZERO;
        }
        match &mut self.decoder {
            Decoder::SurroundVorbis(decoder) => {
                Ok(decoder.decode(packet).map(|sound| *decoded = sound).is_some())
            }
            Decoder::Symphonia(decoder) => match decoder.decode(packet) {
                Ok(sound) => {
                    ensure_unchanged(self.layout, sound.spec().rate(), sound.num_planes())?;
                    sound.copy_to_vecs_planar(decoded);
                    Ok(true)
                }
                Err(Error::DecodeError(_) | Error::IoError(_)) => Ok(false),
                Err(error) => bail!("it cannot be decoded: {error}"),
            },
        }
    }

    /// Carries on into the next of several Ogg streams that were joined end to end.
    pub fn follow_chain(&mut self, reader: &dyn FormatReader) -> Result<()> {
        let next = Self::of(reader, Kind::Ogg)?;
        ensure_unchanged(self.layout, next.layout.sample_rate, next.layout.channels)?;
        *self = Self { frames: None, ..next };
        Ok(())
    }
}

fn ensure_unchanged(layout: Layout, sample_rate: u32, channels: usize) -> Result<()> {
    let is_same = (sample_rate, channels) == (layout.sample_rate, layout.channels);
    ensure!(is_same, "its sample rate or its number of channels changes part of the way through");
    Ok(())
}
