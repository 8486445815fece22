pkginclude_HEADERS += lib/include/sensorhal/map.h
