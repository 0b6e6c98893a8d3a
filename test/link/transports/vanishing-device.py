"""A device on a TCP port that prints what it gets, and falls silent on its first connection once it has one text.

A socket filter, which Node.js cannot attach, drops every packet for that connection as a pulled cable would.
"""
import ctypes
import socket
import struct
import sys

SO_ATTACH_FILTER = 26
DROP_ALL = ctypes.create_string_buffer(struct.pack("HBBI", 0x06, 0, 0, 0))

server = socket.create_server(("127.0.0.1", int(sys.argv[1])))
print("listening", flush=True)
connections = []
while len(connections) < 2:
    connection, _ = server.accept()
    connections.append(connection)
    frame = b""
    while not (b"\x02AA" in frame and frame.endswith(b"\x04")):
        frame += connection.recv(1) or sys.exit("The connection ended within a frame.")
    if len(connections) == 1:
        connection.setsockopt(socket.SOL_SOCKET, SO_ATTACH_FILTER, struct.pack("HP", 1, ctypes.addressof(DROP_ALL)))
    print(len(connections), frame, flush=True)
sys.stdin.read()
