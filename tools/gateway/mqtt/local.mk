if HAVE_MQTT
libtools_a_SOURCES += \
	tools/gateway/mqtt/credentials.c tools/gateway/mqtt/credentials.h \
	tools/gateway/mqtt/login.c tools/gateway/mqtt/login.h \
	tools/gateway/mqtt/messages.c tools/gateway/mqtt/messages.h \
	tools/gateway/mqtt/mqtt.c tools/gateway/mqtt/mqtt.h \
	tools/gateway/mqtt/publisher.c tools/gateway/mqtt/publisher.h
else
libtools_a_SOURCES += tools/gateway/mqtt/absent.c tools/gateway/mqtt/mqtt.h
endif
