"""pymodbus's server, to compare the gateway with. Prints its port, and runs until it is ended."""

import asyncio
import logging

from any_pymodbus import start_server
from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext


async def main():
    logging.disable()
    store = ModbusSlaveContext(hr=ModbusSequentialDataBlock(0, [0] * 1000))
    server = await start_server(ModbusServerContext(store))
    print(server.sockets[0].getsockname()[1], flush=True)
    await asyncio.Event().wait()


asyncio.run(main())
