/* Backups, HEX files and lookup tables: the forms that are read, and the mistakes that are named.
 */
#include "devices/meerstetter/backup/backup.h"
#include "devices/meerstetter/firmware/firmware.h"
#include "devices/meerstetter/firmware/hex.h"
#include "devices/meerstetter/procedures/table.h"
#include "protocols/float_bits.h"
#include "tests/support/suite.h"

#define HEAD(version)                                                                           \
    "format = sensorhal-mecom-backup " version "\nfamily = tec\nmodel = TEC-1091\nserial = 1\n" \
    "firmware = 6.00\n"
#define DATA ":0400100001020304E2\n"
#define END ":00000001FF\n"
#define TABLE(rows) "TABLE_INFO;START;1\n" rows "TABLE_INFO;END;1\n"

enum kind { BACKUP, HEX, CSV };

static sensorhal_error error;

static struct source source_of(const char *text)
{
    struct source source = {"f", .error = &error};

    ck_assert_int_eq(textfile_decode("f", (const uint8_t *)text, strlen(text), &source.file, NULL),
                     SENSORHAL_OK);
    return source;
}

static sensorhal_mecom_table *table_of(const char *text)
{
    struct source source = source_of(text);
    sensorhal_mecom_table *table;

    ck_assert_msg(table_parse(&source, &table) == SENSORHAL_OK, "%s", error.message);
    textfile_free(&source.file);
    return table;
}

static const struct {
    enum kind kind;
    const char *text;
    const char *message;
} mistakes[] = {
    {BACKUP, "[bus rack]\n", "f:1: this is not a backup"},
    {BACKUP, HEAD("3") "end\n", "f:1: this sensorhal reads backups of format versions 1 to 2"},
    {BACKUP, HEAD("2") "end\n", "f:6: \"edition = ...\" is expected"},
    {BACKUP, HEAD("2") "edition = 1.30\nend\n", "f:6: this sensorhal knows no edition \"1.30\""},
    {BACKUP, HEAD("1") "kp:1 = 2", "f:6: the file is cut short"},
    {BACKUP, HEAD("1") "end\nkp = 1\n", "f:7: nothing may follow"},
    {BACKUP, HEAD("1") "kp = 1\n3010:1 = 2\nend\n", "f:7: kp:1: line 6 has it already"},
    {BACKUP, HEAD("1") "kp = 1,5\nend\n", "f:6: kp:1: \"1,5\" has a decimal comma"},
    {BACKUP, HEAD("1") "ramp_rat = 1\nend\n", "did you mean ramp_rate?"},
    {BACKUP, HEAD("1") "60003 = 1\nend\n", "f:6: parameter 60003 is no setting"},
    {BACKUP, HEAD("1") "tuning_start = 1\nend\n", "f:6: tuning_start:1: it is no setting"},
    {BACKUP, HEAD("1") "display_text = a\nend\n", "between straight double quotes"},
    {BACKUP, HEAD("1") "display_text = \"a\\x00\"\nend\n", "character 2"},
    {BACKUP, HEAD("1") "display_text = \"a\\\"\nend\n", "character 2"},
    {HEX, END, "f:1: the file has no firmware"},
    {HEX, DATA, "f:1: the file is cut short"},
    {HEX, DATA END DATA, "f:3: nothing may follow"},
    {HEX, DATA DATA END, "f:2: line 1 has data for the same address"},
    {HEX, ":0400100001020304E3\n" END, "f:1: the record's checksum is wrong"},
    {HEX, ":04001000010203E6\n" END, "f:1: the record is not as long as it says"},
    {HEX, ":0400100001O20304E2\n" END, "no hex digit"},
    {HEX, DATA ":00000006FA\n", "f:2: there is no record of type 6"},
    {HEX, "S00F000068656C6C6F\n", "f:1: this is no record"},
    {CSV, "a;b\n", "f:1: this is no lookup table"},
    {CSV, "Instruction;Value\n", "f:1: the header needs"},
    {CSV, "Instruction;Field 1;Field 2\n", "f:1: the file has no table"},
    {CSV, "TABLE_INFO;START;1\nWAIT;FOREVER\n", "f:2: the TABLE_INFO START of line 1 has no END"},
    {CSV, "WAIT;FOREVER\n", "f:1: this is outside any table"},
    {CSV, "TABEL_INFO;START;1\nWAIT;FOREVER\n", "f:1: \"TABEL_INFO\" is no instruction; did you"},
    {CSV, TABLE("REPEAT_MARK;START\n"), "f:3: the REPEAT_MARK START of line 2 has no END"},
    {CSV, TABLE("WAIT;TIME;30.000\n"), "f:2: \"30.000\" may have a thousands separator"},
    {CSV, TABLE("WAIT;TIME;\n"), "f:2: a number is missing"},
    {CSV, TABLE("LIN_RAMP_TIME;9;20\n"), "f:2: \"9\" is not a whole number from 10"},
    {CSV, TABLE("LIN_RAMP_TIME;16777216;20\n"), "to 16777215"},
    {CSV, TABLE("SIN_RAMP_TO;FROM_ACT;-300\n"), "f:2: \"-300\" is not from -273"},
    {CSV, TABLE("STATUS;ENABLE;2\n"), "f:2: STATUS has no use for \"2\""},
    {CSV, TABLE("") "EOF\nWAIT;FOREVER\n", "f:4: nothing may follow EOF"},
    {CSV, TABLE("\"WAIT;FOREVER\n"), "f:2: a quote is opened"},
    {CSV, "TABLE_INFO,START,1\nSIN_RAMP_TO,FROM_ACT,42,5\n", "f:2: the row has too many cells"},
    {CSV, "0.5\nO.6\n", "f:2: \"O.6\" is not"},
    {CSV, "0,5\n0,1\n1.5\n", "f:3: \"1.5\" has another decimal mark"},
    {CSV, "0,1\n1,0\n2,1\n", "f:1: the commas may be decimal marks or separators"},
    {CSV, "0;0.5\n1;0.7\n", "f:1: the row has too many cells"},
    {CSV, "Time;Level\n0;0.5\n", "f:1: a waveform's header has one column headed"},
    {CSV, "NaN\n0.5\n", "f:1: a waveform's header"},
    {CSV, "Current\nn/a\n0.5\n", "f:2: \"n/a\" is not"},
    {CSV, "0.5\n#DIV/0!\n0.5\n", "f:2: \"#DIV/0!\" is not"},
    {CSV, "Time;Current\n0;0.5\nTotal;0.5\n", "f:3: this row does not start with a number"},
    {CSV, "Current (%)\n50\n", "f:1: \"Current (%)\" is not in A"},
    {CSV, "Current/mA\n900\n1.200\n", "f:3: \"1.200\" may have a thousands separator"},
    {CSV, "Current %\n50\n", "f:1: \"Current %\" is not in A"},
    {CSV, "# Pulse\n# Current (mA)\n5.0e-01\n", "f:2: the samples may be in mA"},
    {CSV, "Pulse in mA\nCurrent\n1\n", "f:1: the samples may be in mA"},
    {CSV, "Time, Current (mA)\n0,100\n10,250\n", "f:1: the commas may be decimal marks"},
    {CSV, "Current, Time\n1,0\n1,10\n", "f:1: the commas may be decimal marks"},
    {CSV, "1e39\n", "f:1: the number is too large"},
};

START_TEST(a_mistake_is_named_with_its_line)
{
    struct source source = source_of(mistakes[_i].text);
    sensorhal_mecom_backup *backup;
    sensorhal_mecom_firmware *firmware;
    sensorhal_mecom_table *table;

    ck_assert_int_eq(mistakes[_i].kind == BACKUP ? backup_parse(&source, &backup)
                     : mistakes[_i].kind == HEX  ? hex_parse(&source, &firmware)
                                                 : table_parse(&source, &table),
                     SENSORHAL_E_INVALID);
    ASSERT_CONTAINS(error.message, mistakes[_i].message);
    textfile_free(&source.file);
}
END_TEST

static const char *const profiles[] = {
    (TABLE("SIN_RAMP_TO;FROM_NOM;-5,5\n")),
    "table_info\tstart\t1\nsin_ramp_to\tfrom_nom\t-5.5\ntable_info\tend\t1\neof\t\t\n",
    "Table_Info, Start, 1\n\nSin_Ramp_To, From_Nom, -5.50 °C\n,,\nTable_Info, End, 1.0\n",
    "sep=|\nTABLE_INFO|START|1\n# Cool; slowly\nSIN_RAMP_TO|FROM_NOM|-5.5\nTABLE_INFO|END|1",
    ("Anneal, v2,,,,\n,Field2,Note,Instruction,FIELD 1\n,1,\"a;\n\"\"b\"\"\",TABLE_INFO,START\n"
     ",\"-5,5\",,SIN_RAMP_TO,FROM_NOM\n,1,,TABLE_INFO,END\n"),
};

START_TEST(a_profile_reads_the_same_however_it_is_saved)
{
    sensorhal_mecom_table *const table = table_of(profiles[_i]);

    ck_assert_str_eq(sensorhal_mecom_table_kind(table), "profile");
    ck_assert_uint_eq(table->count, 4);
    ck_assert_uint_eq(table->items[0].bits, 0x0000000100000000);
    ck_assert_uint_eq(table->items[1].bits, 0xC0B0000000000101);
    ck_assert_uint_eq(table->items[2].bits, 0x0000000100000100);
    sensorhal_mecom_table_close(table);
}
END_TEST

START_TEST(the_other_instructions_have_their_codes)
{
    static const uint64_t records[] = {0x0000000200000009, 0x0000000000000002, 0x41A0000001E24003,
                                       0x3FC00000000BC206, 0xFFFFFFFF0018B007, 0x0000000000000102,
                                       0x0000000000000004, 0x0000000000000005};
    sensorhal_mecom_table *const table =
        table_of(TABLE("SET_TARGET_INST;;2\nREPEAT_MARK;START\nLIN_RAMP_TIME;123456;20\n"
                       "SET_FLOAT;3010;1.5\nSET_INT;6320;-1\nREPEAT_MARK;END\nSTATUS;DISABLE\n"
                       "WAIT;FOREVER\n"));

    for (size_t i = 0; i < sizeof records / sizeof *records; i++)
        ck_assert_uint_eq(table->items[i + 1].bits, records[i]);
    sensorhal_mecom_table_close(table);
}
END_TEST

static const char *const waveforms[] = {
    "0.5\n1\n0.125\n",
    "0,5\n1\n0,125\n",
    "Current, A\n0,5\n1\n\n0,125\n",
    "CURRENT（mA）\n500\n1000\n125\n",
    "current (m A)\n500\n1000\n125\n",
    "Plasma current\n0.5\n1\n0.125\n",
    "Pulse 3\nValue\n\"0,5\"\n\"1\"\n\"1,25E-01\"",
    "Time (ms);Current (mA)\n0;500\n0,64;1000\n1,28;125\n",
    "index,current_A,note\n0,0.5,rise\n1,1\n2,125 mA\n",
    "# Up to 1000 mA\nCurrent (A)\n0.5\n1\n0.125\n",
    "# Current (A)\n0.5\n1\n# Down to 125 mA\n0.125\n",
    "Time, Current\n0, 0.5\n1, 1\n2, 0.125\n",
    ";0,5;\n;1;\n;0,125;\n",
};

START_TEST(a_waveform_reads_the_same_however_it_is_saved)
{
    sensorhal_mecom_table *const table = table_of(waveforms[_i]);

    ck_assert_str_eq(sensorhal_mecom_table_kind(table), "waveform");
    ck_assert_uint_eq(table->count, 3);
    ck_assert_uint_eq(table->items[0].bits, float_to_bits(0.5F));
    ck_assert_uint_eq(table->items[1].bits, float_to_bits(1));
    ck_assert_uint_eq(table->items[2].bits, float_to_bits(0.125F));
    sensorhal_mecom_table_close(table);
}
END_TEST

START_TEST(an_upper_address_tells_records_apart)
{
    struct source source = source_of(DATA " :020000040001f9\n\n" DATA END);
    sensorhal_mecom_firmware *firmware;

    ck_assert_int_eq(hex_parse(&source, &firmware), SENSORHAL_OK);
    ck_assert_uint_eq(sensorhal_mecom_firmware_size(firmware), 8);
    ck_assert_str_eq(firmware->records,
                     ":0400100001020304E2:020000040001F9:0400100001020304E2:00000001FF");
    sensorhal_mecom_firmware_close(firmware);
    textfile_free(&source.file);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_mistake_is_named_with_its_line, mistakes);
    ADD_TABLE_TEST(tests, a_profile_reads_the_same_however_it_is_saved, profiles);
    tcase_add_test(tests, the_other_instructions_have_their_codes);
    ADD_TABLE_TEST(tests, a_waveform_reads_the_same_however_it_is_saved, waveforms);
    tcase_add_test(tests, an_upper_address_tells_records_apart);
}
