% Plays COUNT sounds with PsychPortAudio, from a buffer filled beforehand, and prints the time of each command.
count = str2double(getenv('COUNT'));
PsychPortAudio('Verbosity', 0);
% Without this it suspends the sound server.
PsychPortAudio('EngineTunables', [], [], [], 0);
devices = PsychPortAudio('GetDevices');
card = devices(strcmp({devices.DeviceName}, 'labcard')).DeviceIndex;
handle = PsychPortAudio('Open', card, 1, 1, 48000, 2, 128, 0.008);
% Keeps the stream running between sounds, as Sweepbench does.
PsychPortAudio('RunMode', handle, 1);
sound = 0.03 * cos(2 * pi * (0:4799) / 48);
PsychPortAudio('FillBuffer', handle, [sound; sound]);
for i = 1:count
  pause(0.15 + 0.02 * rand());
  commandS = time();
  PsychPortAudio('Start', handle, 1, 0, 0);
  pause(0.15);
  PsychPortAudio('Stop', handle, 1);
  printf('command %.3f\n', 1000 * commandS);
end
PsychPortAudio('Close', handle);
