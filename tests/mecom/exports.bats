#!/usr/bin/env bats
# The XML and INI files that the vendor's programs export. The examples are invented.
# shellcheck disable=SC2154 # bats sets output and stderr.

load common

# write_xml ID[:INSTANCE]=TEXT...: writes export.xml as the program does, from a TEC-1122 with 6.20.
write_xml() {
    local item key
    {
        printf '\xef\xbb\xbf<?xml version="1.0" encoding="UTF-8"?>\r\n<root>\r\n'
        printf '<Info><IdentificationString>8065-TEC SW G01     </IdentificationString></Info>>\r\n'
        for item in 100=1122 102=1002 103=6.2 "$@"; do
            key=${item%%=*}
            [[ $key == *:* ]] || key+=:1
            printf '<Parameter MeParID="%s" MeParInst="%s" Name="N">%b</Parameter>\r\n' \
                "${key%:*}" "${key#*:}" "${item#*=}"
        done
        printf '<Item MeParID="3010" MeParInst="2"><Status>9</Status></Item>\r\n</root>\r\n'
    } >export.xml
}

write_ini() {
    printf '%s\r\n' '[SRV_PAR]' label_uc_Version=4.1 label_PAR_DEVICE_TYPE=1091 "$@" >export.ini
}

@test "an XML export is restored under the guards of a backup" {
    sim_start tec-new:2,model=1122,serial=7,2000=0,6226=1,6025=x
    write_xml 1000=NaN 51000=1 111=1 201=9 2000='Temperature Controller' 2010=ON 2051=9 3000:2=31.5 \
        3011=1.5E+02 4001=-0 6003=2 6005=PT1000 '6024=5 °C &amp; "a" #1' '6025=\r\n    ' \
        6103:2='Channel 2' 6226=Enabled 52014=Enabled 53000=KEY 6305=Default 3012=6E-45
    mecom 0 restore export.xml --yes --json
    json '[r["id"] for r in rows if r.get("verdict") == "keep"] == [2010, 2051, 6003, 52014, 53000]'
    changed "2000:1=1; 3000:2=31.5; 3011:1=150; 6005:1=2; VB 6024:1; VB 6025:1; 6103:2=2; 6226:1=0; 3012:1=5.605193857299268e-45"
    [ "$(sim get mecom:2 6024)" = '5 \xB0C & "a" #1' ]
    write_xml 3010=42 3000=2000
    sim forget mecom:2
    mecom 1 restore export.xml --yes
    says "export.xml:8" "nothing was changed"
    sim replace mecom:2 ldd:2
    mecom 1 restore export.xml --yes
    says "another family"
    changed ""
}

@test "an export's words reach old firmware as its own numbers" {
    sim_start tec-old:2,108=1,2000=0
    write_xml 2000='Temperature Controller' 6300='HR 2' 3000:3=20
    mecom 0 restore export.xml --yes
    changed "2000:1=2"
}

@test "what is not certain is listed as left out" {
    sim_start tec-new:2,model=1122
    write_xml 3010=42 6005=Thermocouple 3020=1 3011=NaN 4444=1 2150=AAEC 4021=10,000 3002=1 3002=2 \
        6024=€ 2050=1.5
    mecom 1 diff export.xml --json
    json '[r["parameter"] for r in rows if r["left_out"]] == ["hr_conversion", "thermal_model", "ti",
          "4444", "can_rpdo_communication", "hr_ntc_low_resistance", "proximity_width",
          "display_text", "baud_rate"]'
    mecom 0 restore export.xml --yes --with-link
    prints "hr_conversion:1 ntc Thermocouple keep, left out: which value this label stands for is not known"
    changed "3010:1=42"
}

@test "an INI export is compared, and never restored" {
    sim_start tec-old:2
    write_ini label_PAR_TEMP1_REGUL_KP=42 'label_PAR_TEC_EN1=Static ON' label_PAR_TOBJ_NTC_T12=0 \
        'label_PAR_TEC1_MODE=Temperature Controller' label_PAR_TSINK1_FIXED_TEMP=24 \
        label_PAR_TEMP1_NOM_RAMP_T=0.2
    mecom 1 diff export.ini --json
    json '[(r["id"], r["in_backup"], r["left_out"]) for r in rows] ==
          [(3010, "42", False), (2010, "on", False), (5031, "24", False), (0, "0.2", True)]'
    mecom 2 restore export.ini --yes --save
    says "mecom diff"
    write_ini label_PAR_TEMP1_REGUL_KP=10 label_PAR_OBJ1_TEMPERATURE=23.4
    mecom 0 diff export.ini
    [[ $output == *"left out: which parameter"*"was not compared" ]]
    changed ""
}

@test "an export reads the same however it was saved again" {
    local file copy wanted
    sim_start tec:2
    write_xml 3000=31.5 3010=1.125 6024=°C
    write_ini label_PAR_TEMP1_REGUL_NOM=31.5 label_PAR_TEMP1_REGUL_KP=1.125
    for file in export.xml export.ini; do
        mecom 1 diff "$file" --json
        wanted=$output
        sed '1s/^\xef\xbb\xbf//' "$file" >plain
        iconv -f UTF-8 -t UTF-16 plain >copy.1
        iconv -f UTF-8 -t WINDOWS-1252 plain >copy.2
        tr -d '\r' <plain >copy.3
        tr -d '\n' <plain >copy.4
        sed -E '2,$s/([0-9])\.([0-9])/\1,\2/' plain >copy.5
        for copy in copy.*; do
            mecom 1 diff "$copy" --json
            [ "$output" = "$wanted" ]
        done
    done
}

@test "a damaged, foreign or oversized export is refused with its cause" {
    sim_start tec:2
    write_xml 3010=42
    head -n 7 export.xml >cut.xml
    mecom 2 restore cut.xml --yes
    says "cut.xml:8: the XML is damaged or cut short"
    echo 77 >value.txt
    sed '1a<!DOCTYPE root [<!ENTITY e SYSTEM "value.txt">]>' export.xml | sed 's/>42</>\&e;</' >entity.xml
    mecom 2 restore entity.xml --yes
    says "entity.xml:2: an export has no DOCTYPE"
    sed 's/8065-TEC SW G01/8144-LDD-130X G1/; s/>1122</>1303</' export.xml >other.xml
    mecom 2 diff other.xml
    says "type 1303"
    sed 's/ MeParInst="1" Name="N">42/>42/' export.xml >bare.xml
    mecom 2 diff bare.xml
    says "bare.xml:7: a Parameter needs"
    { cat export.xml && head -c 4200000 /dev/zero | tr '\0' ' '; } >large.xml
    mecom 2 diff large.xml
    says "at most 4 MiB"
    changed ""
}

@test "load sends nothing of an export or a backup, and names the right command" {
    sim_start tec:2
    write_xml 3010=42
    write_ini label_PAR_TEMP1_REGUL_KP=42
    write_backup 1 TEC-1122 1002 6.00 'kp = 42'
    mecom 2 load export.xml --yes
    says "XML export" "mecom restore"
    mecom 2 load export.ini --yes
    says "INI export" "mecom diff"
    mecom 2 load backup.txt --yes
    says "a backup" "mecom restore"
    [ "$(sim count mecom:2 requests)" = 0 ]
}
