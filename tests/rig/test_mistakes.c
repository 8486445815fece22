/* Every mistake in a rig file is refused with its line and its cause. */
#include "tests/rig/rig_text.h"

#include <stdlib.h>

#define TEC RACK OVEN "model = TEC-1091\n"

static const struct mistake {
    const char *text;
    unsigned line;
    const char *cause;
} mistakes[] = {
    {"", 1, "without a [device NAME] section"},
    {RACK, 2, "without a [device NAME] section"},
    {"\nport = x\n", 2, "is in no section"},
    {RACK OVEN "tec1.target.max 60\n", 6, "expected \"key = value\""},
    {RACK OVEN "writable = stop,\n  tec1.target\n", 7, "repeat its key"},
    {RACK OVEN "oops\n[nonsense]\n", 6, "expected \"key = value\""},
    {RACK OVEN "serial = \"112\n", 6, "closing quote"},
    {RACK OVEN "serial = 1\033[2J\n", 6, "control character"},

    {"[bus rack\n", 1, "must end in \"]\""},
    {"[bus rack] port = x\n", 1, "must end in \"]\""},
    {"[gatway]\n", 1, "did you mean \"gateway\"?"},
    {"[]\n", 1, "use [gateway], [mqtt], [bus NAME], [device NAME] or [table NAME]"},
    {"[device]\n", 1, "needs a name"},
    {"[gateway main]\n", 1, "takes no name"},
    {"[device oven.1]\n", 1, "has a dot"},
    {"[gateway]\n[Gateway]\n", 2, "already on line 1"},
    {RACK OVEN "[device OVEN]\n", 6, "[device oven] is already on line 3"},
    {RACK OVEN "[device empty]\n", 6, "[device empty] has no bus"},
    {RACK "[device oven]\nbus = rack\n", 3, "has no address"},
    {"[bus rack]\n" OVEN, 1, "has no port"},

    {RACK OVEN "writeable = stop\n", 6, "did you mean \"writable\"?"},
    {RACK OVEN "colour = red\n", 6, "use bus, address, unit"},
    {RACK OVEN "baud = 9600\n", 6, "belongs in a [bus] section"},
    {RACK "tec1.target.max = 60\n", 3, "belongs in a [device] section"},
    {RACK OVEN "tec1.target.mxa = 60\n", 6, "did you mean \"tec1.target.max\"?"},
    {RACK OVEN "tec1.target.maximum = 60\n", 6, "did you mean \"tec1.target.max\"?"},
    {RACK OVEN "tec1.target = 60\n", 6, "CHANNEL.POINT.min"},
    {RACK OVEN "Address = mecom:3\n", 6, "already set on line 5"},
    {RACK OVEN "tec1.target.max = 6\ntec1.target.max = 60\n", 7, "already set on line 6"},
    {RACK OVEN "tec1.target.max = ; 60\n", 6, "has no value"},

    {RACK "baud = 57,600\n", 3, "without a comma"},
    {RACK "baud = 57600;fast\n", 3, "not a whole number"},
    {RACK "timeout = 100\n", 3, "needs a unit"},
    {RACK "timeout = 0\n", 3, "not from 1ms to 60s"},
    {RACK "rs485 = maybe\n", 3, "neither on nor off"},
    {"[bus rack]\nbaud = 9600\nport = ftp://x\n", 3, "ftp://x"},
    {"[bus rack]\nport = /nonexistent/tty@9600\nbaud = 57600\n", 3, "9600"},
    {RACK "[bus two]\nport = /nonexistent/tty@9600\n", 4, "[bus rack] already has this port"},
    {"[bus a]\nport = /dev/null\n[bus b]\nport = /dev/./null\n", 4, "already has this port"},

    {RACK "[device oven]\nbus = rakc\naddress = mecom:2\n", 4, "did you mean \"rack\"?"},
    {RACK "[device oven]\nbus = rack\nmodel = TEC-1091\naddress = 2\n", 6, "mecom:"},
    {RACK OVEN "model = Toaster\n", 6, "Toaster"},
    {RACK OVEN "[device b]\nbus = rack\naddress = MeCom:0x02\n", 8, "already has the address"},
    {RACK OVEN "[device b]\nbus = rack\naddress = mecom:0\n", 8, "both would obey"},
    {RACK "[device b]\nbus = rack\naddress = mecom:0\n" OVEN, 8, "[device b] at mecom:0"},
    {RACK OVEN "unit = 1\n[device b]\nbus = rack\naddress = mecom:3\nunit = 1\n", 10,
     "[device oven] already has unit 1"},
    {RACK OVEN "unit = 256\n", 6, "from 0 to 247, or 255"},
    {RACK OVEN "unit = 248\n", 6, "from 0 to 247"},
    {RACK OVEN "unit = 4294967297\n", 6, "from 0 to 247"},
    {RACK OVEN "serial = 12345678901234567890123456789012\n", 6, "longer than any serial"},
    {RACK OVEN "poll = 0,5s\n", 6, "decimal comma"},
    {RACK OVEN "poll = 0.1ms\n", 6, "whole number of milliseconds"},
    {RACK OVEN "watchdog = 2s\npoll = 1s\n", 6, "make it 3000ms at least"},

    {RACK OVEN "points =\n", 6, "names no point"},
    {RACK OVEN "points = board.*\npoints = tec1.temprature\n", 7, "tec1.temperature"},
    {RACK OVEN "writable = tec1.temperature\n", 6, "tec1.temperature"},
    {RACK OVEN "writable = none\nwritable = stop\n", 6, "contradicts line 7"},
    {RACK OVEN "tec1.traget.max = 60\n", 6, "tec1.target"},
    {TEC "laser.target.max = 1\n", 7, "its channels are board, tec1"},
    {RACK OVEN "p1.pressure.unit = psi\n", 6, "write CHANNEL.POINT"},
    {RACK OVEN "writable = laser.colour\n", 6, "laser has target, enable, slope_limit"},
    {TEC "points = temperature\n", 7, "did you mean \"tec1.temperature\"?"},
    {TEC "points = tec1\n", 7, "did you mean \"tec1.*\"?"},
    {TEC "points = tec1.heat\n", 7, "tec1 has temperature, sink_temperature"},
    {TEC "writable = stpo\n", 7, "did you mean \"stop\"?"},
    {TEC "writable = tec1.stop\n", 7, "did you mean \"stop\"?"},
    {TEC "writable = target\n", 7, "did you mean \"tec1.target\"?"},
    {TEC "writable = oven.tec1.target\n", 7, "did you mean \"tec1.target\"?"},
    {TEC "writable = tec1.curent\n", 7, "tec1 has target, enable"},
    {TEC "writable = all\n", 7, "its channels are board, tec1"},
    {TEC "tec1.temperature.max = 60\n", 7, "tec1.temperature"},
    {TEC "tec1.target.max = 60,5\n", 7, "decimal comma"},
    {TEC "tec1.target.max = nan\n", 7, "not a decimal number"},
    {TEC "tec1.target.max = 60mA\n", 7, "not of temperature"},
    {TEC "tec1.target.min = 60\ntec1.target.max = 15\n", 8, "below the minimum of 60 on line 7"},
    {TEC "tec1.target.max = 290K\ntec1.target.min = 20\n", 8, "above the maximum"},
    {TEC "tec1.target.unit = psi\n", 7, "not of temperature"},
    {TEC "user.x = reading 0 param 4040\n", 7, "\"measurement\" or \"setpoint\""},
    {TEC "user.x = setpoint 16 param 4040\n", 7, "a slot from 0 to 15"},
    {TEC "user.x = setpoint 0\n", 7, "where the value is"},
    {TEC "user.x = setpoint 0 param 4040 unit\n", 7, "needs a unit"},
    {TEC "user.x = setpoint 0 param 4040\nuser.y = setpoint 0 param 4041\n", 8, "user.x"},

    {"[gateway]\nlisten = 502\n", 2, "HOST:PORT"},
    {"[gateway]\nlisten = :502\n", 2, "HOST:PORT"},
    {"[gateway]\nlisten = 10.1:502\n", 2, "HOST:PORT"},
    {"[gateway]\nlisten = 0.0.0.0\n", 2, "has no port"},
    {"[gateway]\nlisten = 0.0.0.0:65536\n", 2, "up to 65535"},
    {"[gateway]\nlisten = ::1:502\n", 2, "in brackets"},
    {"[gateway]\nhttp = http://localhost:80\n", 2, "not as a URL"},
    {"[gateway]\nhttp = 0.0.0.0:1502\n", 2, "already listens"},
    {"[gateway]\nword_order = middle\n", 2, "neither big nor little"},
    {"[gateway]\nmax_clients = 0\n", 2, "from 1 to 65535"},
    {"[gateway]\nallow = scada.example.com\n", 2, "not an address or a network"},
    {"[gateway]\nallow = 192.0.2.010\n", 2, "not an address or a network"},
    {"[gateway]\nallow = 192.0.2.0/33\n", 2, "from 0 to 32"},
    {"[gateway]\nallow = 192.0.2.0/\n", 2, "from 0 to 32"},
    {"[gateway]\nallow_write = 192.0.2.10/24\n", 2, "write 192.0.2.10 or 192.0.2.0/24"},
    {"[gateway]\nallow = none\nallow = ::1\n", 3, "both \"none\" and addresses"},

    {"[mqtt]\n", 1, "[mqtt] has no broker"},
    {"[mqtt]\nbroker = b:0\n", 2, "port 0"},
    {"[mqtt]\nbroker = b\ntopic = plant/#\n", 3, "wildcards"},
    {"[mqtt]\nbroker = b\ndeadband = -1\n", 3, "negative"},
    {"[mqtt]\nbroker = b\nca_file = ca.pem\n", 3, "needs \"tls = on\""},
    {"[mqtt]\nbroker = b\ntls = on\ncert_file = c.pem\n", 4, "needs key_file"},
};

START_TEST(a_mistake_is_refused_with_line_and_cause)
{
    assert_refused(mistakes[_i].text, mistakes[_i].line, mistakes[_i].cause);
}
END_TEST

/* Each file is the head, the piece so many times with its number for "@", and the tail. */
static const struct limit {
    const char *head;
    const char *piece;
    const char *tail;
    unsigned most;
    unsigned line;
    const char *cause;
} limits[] = {
    {RACK "[device ", "n", "]\nbus = rack\naddress = mecom:2\n", 63, 3, "limit of 63 bytes"},
    {RACK OVEN "writable = stop", ",", "\n", 4096 - 15, 6, "limit of 4096 bytes"},
    {RACK OVEN, "[bus b@]\nport = /nonexistent/@\n", "", 255, 516, "limit of 256"},
    {RACK OVEN, "writable = stop\n", "", 2046, 2052, "limit of 2048"},
    {RACK OVEN "[gateway]\n", "allow = 2001:db8::@\n", "", 1024, 1031, "limit of 1024"},
};

static char *repeated(const struct limit *limit, unsigned count)
{
    char *text = NULL;
    size_t size;
    FILE *const out = open_memstream(&text, &size);

    fputs(limit->head, out);
    for (unsigned i = 0; i < count; i++) {
        for (const char *at = limit->piece; *at; at++) {
            if (*at == '@')
                fprintf(out, "%u", i);
            else
                fputc(*at, out);
        }
    }
    fputs(limit->tail, out);
    fclose(out);
    return text;
}

START_TEST(a_limit_is_reached_but_not_passed)
{
    char *const within = repeated(&limits[_i], limits[_i].most);
    char *const beyond = repeated(&limits[_i], limits[_i].most + 1);

    sensorhal_rig_close(rig_of(within));
    assert_refused(beyond, limits[_i].line, limits[_i].cause);
    free(within);
    free(beyond);
}
END_TEST

START_TEST(too_many_devices_are_refused_before_any_is_made)
{
    char *const text = repeated(&(struct limit){"", "[device d@]\n", .tail = ""}, 1025);

    assert_refused(text, 1025, "limit of 1024");
    free(text);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_mistake_is_refused_with_line_and_cause, mistakes);
    ADD_TABLE_TEST(tests, a_limit_is_reached_but_not_passed, limits);
    tcase_add_test(tests, too_many_devices_are_refused_before_any_is_made);
}
