EXTRA_DIST += \
	debian/changelog \
	debian/clean \
	debian/control \
	debian/copyright \
	debian/groups.conf \
	debian/libsensorhal-dev.docs \
	debian/libsensorhal-dev.examples \
	debian/libsensorhal-dev.install \
	debian/libsensorhal0.install \
	debian/python3-sensorhal.examples \
	debian/python3-sensorhal.install \
	debian/rules \
	debian/sensorhal.dirs \
	debian/sensorhal.install \
	debian/sensorhal.prerm \
	debian/sensorhal.sysusers \
	debian/source/format
