-- Saves a session with the plugin on one track, after keyboard.lua if that is installed.
-- Arguments: the session's folder, then NAME=VALUE to set a parameter or NAME=VALUE@FRAME to automate it.
-- Setting Listen also routes a track to the sidechain.
AudioEngine:set_backend("None (Dummy)", "", "")
local session = create_session(arg[1], "song", 48000)
local tracks = session:new_audio_track(2, 2, nil, 1, "Track", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true)
local insert = ARDOUR.LuaAPI.new_plugin(session, "Chord Convolver", ARDOUR.PluginType.VST3, "")
assert(not insert:isnil(), "Ardour does not list the plugin")
assert(tracks:front():add_processor_by_index(insert, 0, nil, true) == 0, "Ardour cannot insert the plugin")
local keyboard = ARDOUR.LuaAPI.new_luaproc(session, "Keyboard")
if not keyboard:isnil() then assert(tracks:front():add_processor_by_index(keyboard, 0, nil, true) == 0) end

-- A second track feeds the sidechain and nothing else.
local function route_sidechain()
  local song = session:new_audio_track(2, 2, nil, 1, "Song", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()
  tracks:front():add_sidechain(insert)
  local sidechain = insert:to_insert():sidechain_input()
  assert(sidechain:n_ports():n_audio() == 2, "Ardour offers no stereo sidechain")
  -- Another thread connects a new track to the master, and must be done before that is undone.
  repeat sleep(1) until song:output():audio(1):connected()
  song:output():disconnect_all(nil)
  for channel = 0, 1 do
    assert(sidechain:connect(sidechain:audio(channel), song:output():audio(channel):name(), nil) == 0)
  end
end

local function find_parameter(name)
  local plugin = insert:to_insert():plugin(0)
  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == name then return index end
  end
  error("there is no parameter " .. name)
end

for position = 2, #arg do
  local name, value, frame = arg[position]:match("^(.-)=([^@]+)@?(%d*)$")
  local index = find_parameter(name)
  if name == "Listen" then route_sidechain() end
  if frame == "" then
    ARDOUR.LuaAPI.set_processor_param(insert, index, tonumber(value))
  else
    local _, lane = ARDOUR.LuaAPI.plugin_automation(insert, index)
    lane:add(Temporal.timepos_t(tonumber(frame)), tonumber(value), false, false)
    local parameter = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index)
    insert:to_automatable():automation_control(parameter, false):set_automation_state(ARDOUR.AutoState.Play)
  end
end

-- Values reach the plugin with its next block.
sleep(1)
session:save_state("", false, false, false, false, false)
close_session()
