sensorhal(1)

# NAME

sensorhal - read and set temperature controllers, laser drivers and pressure instruments

# SYNOPSIS

*sensorhal* [_OPTION_...] _COMMAND_ [_ARGUMENT_...]

# DESCRIPTION

*sensorhal* makes Meerstetter TEC controllers and laser drivers (MeCom) and Meriam pressure
instruments (MSP) look alike. A device has channels, and a channel has points: measurements and
setpoints, named like _tec1.target_. Nothing changes a device unless a command asks for that change.

Choose a device with *-p* _PORT_ and, if the line has several, *-a* _ADDRESS_. Or name the devices
in a rig file, see *sensorhal-rig*(5), and use *-c* _RIG_ with names such as _oven.tec1.target_.

Options may stand anywhere, as *--option* _VALUE_ or *--option*=_VALUE_, up to *--*. A negative
number is a value. A _TIME_ is written like 250ms, 10s, 5min or 2h. Numbers have a decimal point in
every locale, and times are in UTC. *sensorhal* _COMMAND_ *--help* describes each command.

; The build puts the options and commands here, from their tables.

# EXIT STATUS

*0*
	Done.

*1*
	Refused, out of range or bad quality; a wait timed out; output could not be written.

*2*
	Wrong usage, name, value or rig file.

*3*
	No answer, or the port cannot be used. If a change was sent and its answer was lost, the
	message says that the outcome is unknown.

# ENVIRONMENT

*NO_COLOR*
	If it is set and not empty, no colour is used.

*TERM*
	If it is unset or _dumb_, plain lines take the place of live tables and progress bars.

# SEE ALSO

*sensorhal-rig*(5), *sensorhal-sim*(7)
