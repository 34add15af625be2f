//! The track that is being decoded, and what each codec needs to be read rightly.

use anyhow::{Result, anyhow, bail, ensure};
use chord_convolver_dsp::Format;
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_AAC, CODEC_ID_ALAC, CODEC_ID_FLAC, CODEC_ID_MP3, CODEC_ID_VORBIS,
};
use symphonia::core::codecs::audio::{AudioCodecId, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::packet::Packet;
use symphonia::core::units::Duration;

use super::deep_flac::DeepFlac;
use super::kind::{Kind, NotBuiltIn};
use super::surround_vorbis::SurroundVorbis;
use crate::audio::layout::Layout;
use crate::audio::metadata::CHANNEL_MASK_TAG;

const MOST_CHANNELS: usize = 16;

enum Decoder {
    Symphonia(Box<dyn AudioDecoder>),
    SurroundVorbis(Box<SurroundVorbis>),
    DeepFlac(Box<DeepFlac>),
}

pub struct Track {
    pub id: u32,
    pub layout: Layout,
    /// The length that the file states or suggests.
    pub frames: Option<u64>,
    /// What the reader's times must be divided by to count frames.
    pub time_factor: u64,
    /// Whether a part that has ended decoded to other sound than its checksum says.
    pub failed_checksum: bool,
    codec: AudioCodecId,
    /// The frames that the encoder added at the end, if it says.
    padding: Option<u32>,
    kind: Kind,
    decoder: Decoder,
}

impl Track {
    pub fn of(reader: &mut dyn FormatReader, kind: Kind) -> Result<Self> {
        let tagged_speakers = tagged_speakers(reader);
        let unreadable = || anyhow!(NotBuiltIn("its codec is not built in".into()));
        let track = reader.default_track(TrackType::Audio).ok_or_else(unreadable)?;
        let parameters = track.codec_params.as_ref().and_then(|codec| codec.audio());
        let parameters = parameters.ok_or_else(unreadable)?;
        let codec = parameters.codec;
        // These are the pairs in which the encoder's delay can be found.
        if codec != CODEC_ID_ALAC && (kind == Kind::Mp4) != (codec == CODEC_ID_AAC) {
            return Err(unreadable());
        }
        let own_decoder = parameters.extra_data.as_deref().and_then(|headers| match codec {
            CODEC_ID_VORBIS => Some(Decoder::SurroundVorbis(SurroundVorbis::new(headers)?.into())),
            CODEC_ID_FLAC => Some(Decoder::DeepFlac(DeepFlac::new(headers)?.into())),
            _ => None,
        });
        let decoder = match own_decoder {
            Some(decoder) => decoder,
            None => symphonia::default::get_codecs()
                .make_audio_decoder(parameters, &AudioDecoderOptions::default().verify(true))
                .map(Decoder::Symphonia)
                .map_err(|_| unreadable())?,
        };
        // A container's count and rate are only a label: the codec's own header is right.
        let (parameters, surround) = match &decoder {
            Decoder::Symphonia(decoder) => (decoder.codec_params(), None),
            Decoder::SurroundVorbis(decoder) => (parameters, Some(decoder.channels())),
            Decoder::DeepFlac(_) => (parameters, None),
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
        let speakers = tagged_speakers.filter(|_| codec == CODEC_ID_FLAC).unwrap_or(speakers);
        Ok(Self {
            id: track.id,
            layout: Layout { sample_rate, channels, speakers },
            frames: track.num_frames,
            time_factor: 1,
            failed_checksum: false,
            codec,
            padding: track.padding,
            kind,
            decoder,
        })
    }

    /// For each speaker, the decoded channel that feeds it, if the codec has a layout of its own.
    pub fn channel_order(&self) -> Option<Vec<usize>> {
        (self.codec == CODEC_ID_ALAC).then(|| match self.layout.channels {
            // Symphonia 0.6 puts the rear pair last in these, where a WAV file has it fifth and sixth.
            7 => vec![0, 1, 2, 3, 5, 6, 4],
            8 => vec![0, 1, 2, 3, 6, 7, 4, 5],
            _ => Vec::new(),
        })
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
        let start = u64::try_from(packet.pts.get()).ok().map(|time| time / self.time_factor);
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
            Decoder::DeepFlac(decoder) => {
                Ok(decoder.decode(&packet.data).map(|sound| *decoded = sound).is_some())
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

    /// Checks all that was decoded against the file's checksum, if it has one.
    pub fn finish(&mut self) {
        self.failed_checksum |= match &mut self.decoder {
            Decoder::Symphonia(decoder) => decoder.finalize().verify_ok == Some(false),
            Decoder::DeepFlac(decoder) => decoder.fails_checksum(),
            Decoder::SurroundVorbis(_) => false,
        };
    }

    /// Carries on into the next of several Ogg streams that were joined end to end.
    pub fn follow_chain(&mut self, reader: &mut dyn FormatReader) -> Result<()> {
        self.finish();
        let next = Self::of(reader, Kind::Ogg)?;
        ensure_unchanged(self.layout, next.layout.sample_rate, next.layout.channels)?;
        *self = Self { frames: None, failed_checksum: self.failed_checksum, ..next };
        Ok(())
    }
}

/// The channel mask that a comment gives, as in `0x000B`.
fn tagged_speakers(reader: &mut dyn FormatReader) -> Option<u32> {
    let mut metadata = reader.metadata();
    let revision = metadata.skip_to_latest()?;
    let of_tracks = revision.per_track.iter().flat_map(|track| &track.metadata.tags);
    let mut tags = revision.media.tags.iter().chain(of_tracks).map(|tag| &tag.raw);
    let mask = tags.find(|tag| tag.key.eq_ignore_ascii_case(CHANNEL_MASK_TAG))?;
    u32::from_str_radix(mask.value.to_string().trim().to_lowercase().strip_prefix("0x")?, 16).ok()
}

fn ensure_unchanged(layout: Layout, sample_rate: u32, channels: usize) -> Result<()> {
    let is_same = (sample_rate, channels) == (layout.sample_rate, layout.channels);
    ensure!(is_same, "its sample rate or its number of channels changes part of the way through");
    Ok(())
}
