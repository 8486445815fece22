"""pymodbus's server, to compare the gateway with. Prints its port, and runs until it is ended."""

import asyncio
import logging

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusTcpServer


async def main():
    logging.disable()
    store = ModbusSlaveContext(hr=ModbusSequentialDataBlock(0, [0] * 1000))
    server = ModbusTcpServer(ModbusServerContext(store), address=("127.0.0.1", 0), backlog=256)
    serving = asyncio.create_task(server.serve_forever())
    await server.serving
    print(server.server.sockets[0].getsockname()[1], flush=True)
    await serving


asyncio.run(main())
