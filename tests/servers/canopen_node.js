// A TEC controller as node 5, whose side of CANopen is npm's "canopen". Standard input and output
// are the line of a serial-line adapter. The descriptor in the argument takes a test's commands.
'use strict';

const Module = require('module');
const net = require('net');
const readline = require('readline');

// It needs this native module only for block transfers, so that is not compiled.
require.cache[require.resolve('node-crc')] = Object.assign(new Module('node-crc'), {loaded: true});

const {AccessType, DataType, Device, ObjectType} = require('canopen');

const ID = 5;
const {INTEGER32, REAL32} = DataType;
const {READ_ONLY, READ_WRITE} = AccessType;
const device = new Device({id: ID});

function add(dataType, accessType, values, limits = {}) {
    for (const [index, defaultValue] of values) {
        const parameterName = index.toString(16);

        device.eds.addEntry(index, {parameterName, objectType: ObjectType.ARRAY});
        device.eds.addSubEntry(
            index, 1, {parameterName, dataType, accessType, defaultValue, ...limits});
    }
}

// A TEC-1091 with firmware 6.32, running. The indices are those of the vendor's list.
add(INTEGER32, READ_ONLY, [
    [0x2000, 1091], [0x2001, 200], [0x2002, 4711], [0x2003, 632], [0x2004, 2], [0x2005, 0],
    [0x2006, 0], [0x2007, 0], [0x2009, 0], [0x200F, 12345], [0x2300, 2],
]);
add(REAL32, READ_ONLY, [
    [0x200C, 6.32], [0x2100, 21.5], [0x2101, 23], [0x2111, 25], [0x2120, 0.5], [0x2121, -1.25],
    [0x2160, 24], [0x2163, 35],
]);
add(INTEGER32, READ_WRITE, [[0x2400, 1], [0x2410, 1], [0x2440, 0]]);
add(REAL32, READ_WRITE, [[0x2600, 25]], {lowLimit: -50, highLimit: 100});
device.eds.setIdentity({vendorId: 0x547, productCode: 0x441, revisionNumber: 1, serialNumber: 1});
device.eds.setErrorRegister(0);
device.eds.setEmcyCobId(0x80 + ID);
device.eds.addSdoServerParameter(1, 0x580 + ID, 0x600 + ID);

device.on('message', ({id, data}) => process.stdout.write(
    `t${id.toString(16).padStart(3, '0')}${data.length}${data.toString('hex')}\r`));

const changes = [];
let identifications = 0;
readline.createInterface({input: process.stdin, terminal: false}).on('line', line => {
    const frame = /^t(\w{3})\d(\w*)$/.exec(line);

    if (frame && !frame[2].startsWith('40'))
        changes.push(line);
    if (frame && frame[2].startsWith('40181002'))
        identifications++;
    if (frame)
        device.receive({id: parseInt(frame[1], 16), data: Buffer.from(frame[2], 'hex')});
});

const commands = {
    get: index => device.getValueArray(index, 1),
    set: (index, value) => device.setValueArray(index, 1, value),
    changes: () => changes.splice(0),
    identifications: () => identifications,
    emergency: code => device.emcy.write(code),
    // It sends no boot-up message by itself, but a heartbeat while it starts is one.
    restart() {
        device.stop();
        device.nmt._sendHeartbeat();
        device.start();
    },
};
const control = new net.Socket({fd: Number(process.argv[2])});
readline.createInterface({input: control}).on('close', () => process.exit()).on('line', line => {
    const [name, ...values] = JSON.parse(line);

    control.write(JSON.stringify(commands[name](...values) ?? null) + '\n');
});
device.start();
