ardour { type = "dsp", name = "Keyboard", license = "MIT", description = "Plays MIDI into the next plugin" }

-- A frame and a message each: a note with no pedal, and then one that the pedal holds.
local messages = {
  { 24400, { 0x90, 60, 100 } }, { 50000, { 0x80, 60, 0 } },
  { 75600, { 0x90, 67, 100 } }, { 80000, { 0xb0, 64, 127 } }, { 90000, { 0x80, 67, 0 } },
  { 126800, { 0xb0, 64, 0 } },
}

function dsp_ioconfig() return { { audio_in = 2, audio_out = 2, midi_out = 1 } } end

function dsp_run(inputs, outputs, frames)
  for channel = 1, #outputs do
    if inputs[channel] ~= outputs[channel] then ARDOUR.DSP.copy_vector(outputs[channel], inputs[channel], frames) end
  end
  for _, message in ipairs(messages) do
    local offset = message[1] - Session:transport_sample()
    if offset >= 0 and offset < frames then table.insert(midiout, { time = offset + 1, data = message[2] }) end
  end
end
