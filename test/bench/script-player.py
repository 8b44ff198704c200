"""Plays COUNT prepared sounds through Sweepbench, and prints the time of each command in ms."""
import http.client, json, random, sys, time, urllib.parse

address, count, duration_ms, pause_s = urllib.parse.urlsplit(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]), float(sys.argv[4])
connection = http.client.HTTPConnection(address.netloc)


def send(route, **body):
    connection.request("POST", f"/script/{route}?{address.query}", json.dumps(body).encode())
    reply = json.load(connection.getresponse())
    if "error" in reply:
        sys.exit(reply["error"])
    return reply


send("start", name="bench", participant="P", bufferMs=6)
tone = {"name": "tone", "kind": "tone", "frequencyHz": 1000, "levelDb": 70, "durationMs": duration_ms, "rampMs": 0, "phaseDeg": 90}
for trial in range(count):
    prepared = send("prepare", stimuli=[tone], set=[{"stimulus": "tone", "field": "levelDb", "value": 70 - random.random()}])["prepared"]
    time.sleep(pause_s * (1 + 0.13 * random.random()))
    command_s = time.time()
    send("play", prepared=prepared)
    send("log", values={"number": trial})
    print(f"command {1000 * command_s:.3f}", flush=True)
send("end")
