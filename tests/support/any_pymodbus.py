"""pymodbus, alike in 3.0 (Debian 12) and 3.8 (Debian 13). Their differences stand here alone.

Both clients take the address and the values by position, and `count` and `slave` by name:
`client.read_input_registers(100, count=2, slave=1)`. Always give `slave`, whose default differs.
"""

import asyncio

import pymodbus
from gateway import DEADLINE
from pymodbus.client import ModbusTcpClient

IS_3_0 = pymodbus.__version__.startswith("3.0.")


class PymodbusClient(ModbusTcpClient):
    """Connects at its first request."""

    def __init__(self, host, port):
        super().__init__(host, port=int(port), timeout=DEADLINE)

    if IS_3_0:
        def read_device_information(self, *, read_code, slave):
            from pymodbus.mei_message import ReadDeviceInformationRequest

            return self.execute(ReadDeviceInformationRequest(read_code, unit=slave))

        def readwrite_registers(self, *, values, slave, **places):
            return super().readwrite_registers(write_registers=values, unit=slave, **places)

    def echo(self, word, *, slave):
        """Returns whether function 8 gave the word back."""
        sent = word if IS_3_0 else word.to_bytes(2, "big")
        answer = self.diag_query_data(sent, slave=slave)
        return not answer.isError() and answer.message in (word, sent, (word,), [word])


async def start_server(context):
    """Returns the asyncio server that serves `context` on a free loopback port."""
    if IS_3_0:
        from pymodbus.server.async_io import ModbusTcpServer

        server = ModbusTcpServer(context, address=("127.0.0.1", 0), backlog=256)
        server.task = asyncio.create_task(server.serve_forever())
        await server.serving
        return server.server

    from pymodbus.server import ModbusTcpServer

    server = ModbusTcpServer(context, address=("127.0.0.1", 0))
    await server.listen()
    return server.transport
