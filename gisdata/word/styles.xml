{# Word refuses a file whose elements are not in the schema's order. Sizes are in half points, and spaces in twentieths of a point. #}
{% set INK, GREY, RED, RULE = "26292C", "5D6166", "8E1118", "C8C6C0" %}

{# Word knows its built-in styles by their English names, and shows them in the user's language. #}
{% macro paragraph(name, base="Normal", next=none, own=false, size=none, colour=none, bold=false) %}
<w:style w:type="paragraph" {% if own %}w:customStyle="1" {% endif %}w:styleId="{{ name | title | replace(' ', '') }}">
  <w:name w:val="{{ name }}"/>
  <w:basedOn w:val="{{ base }}"/>
  {% if next %}<w:next w:val="{{ next }}"/>{% endif %}
  <w:qFormat/>
  <w:pPr>{{ caller() }}</w:pPr>
  {{ letters(size, colour, bold) }}
</w:style>
{% endmacro %}

{% macro letters(size=none, colour=none, bold=false) %}
<w:rPr>
  {% if bold %}<w:b/>{% endif %}
  {% if colour %}<w:color w:val="{{ colour }}"/>{% endif %}
  {% if size %}<w:sz w:val="{{ size }}"/>{% endif %}
</w:rPr>
{% endmacro %}

{% macro character(name, own=false) %}
<w:style w:type="character" {% if own %}w:customStyle="1" {% endif %}w:styleId="{{ name | replace(' ', '') }}"><w:name w:val="{{ name }}"/>{{ caller() }}</w:style>
{% endmacro %}

{% macro spacing(before, after, line=240) %}<w:spacing w:before="{{ before }}" w:after="{{ after }}" w:line="{{ line }}" w:lineRule="auto"/>{% endmacro %}
{% macro border(side, colour, eighths=4, space=0) %}<w:{{ side }} w:val="single" w:sz="{{ eighths }}" w:space="{{ space }}" w:color="{{ colour }}"/>{% endmacro %}

<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:docDefaults>
  <w:rPrDefault><w:rPr>
    <w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/><w:sz w:val="20"/><w:szCs w:val="20"/><w:lang w:val="{{ locale }}"/>
  </w:rPr></w:rPrDefault>
  <w:pPrDefault/>
</w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal">
  <w:name w:val="Normal"/><w:qFormat/><w:pPr><w:widowControl/>{{ spacing(60, 120, 271) }}</w:pPr>
</w:style>
<w:style w:type="character" w:default="1" w:styleId="DefaultParagraphFont"><w:name w:val="Default Paragraph Font"/><w:semiHidden/></w:style>
<w:style w:type="table" w:default="1" w:styleId="TableNormal"><w:name w:val="Normal Table"/><w:semiHidden/></w:style>

{% call paragraph("Title", next="Normal", size=56, colour=RED, bold=true) %}{{ spacing(400, 120) }}{% endcall %}
{% call paragraph("Subtitle", next="Normal", size=28, colour=GREY) %}{{ spacing(0, 480) }}{% endcall %}
{% for size, colour, before in ((32, RED, 480), (25, INK, 300), (21, INK, 200)) %}
{% set level = loop.index0 %}
{% call paragraph("heading %d" % loop.index, next="Normal", size=size, colour=colour, bold=true) %}
<w:keepNext/><w:keepLines/><w:numPr><w:ilvl w:val="{{ level }}"/><w:numId w:val="1"/></w:numPr>{{ spacing(before, 100) }}<w:outlineLvl w:val="{{ level }}"/>
{% endcall %}
{% endfor %}
{% call paragraph("TOC Heading", next="Normal", size=32, colour=RED, bold=true) %}<w:keepNext/><w:pageBreakBefore/>{{ spacing(0, 160) }}{% endcall %}
{% for before in (100, 0) %}
{% call paragraph("toc %d" % loop.index, next="Normal", size=19, bold=loop.first) %}
<w:tabs><w:tab w:val="left" w:pos="620"/><w:tab w:val="right" w:leader="dot" w:pos="{{ width }}"/></w:tabs>{{ spacing(before, 20) }}<w:ind w:left="620" w:hanging="620"/>
{% endcall %}
{% endfor %}
{% call paragraph("caption", next="Normal", size=17, colour=GREY, bold=true) %}<w:keepLines/>{{ spacing(60, 100) }}{% endcall %}
{% call paragraph("footer", size=15, colour=GREY) %}<w:tabs><w:tab w:val="right" w:pos="{{ width }}"/></w:tabs>{{ spacing(0, 0) }}{% endcall %}
{% call paragraph("List Bullet") %}<w:numPr><w:numId w:val="2"/></w:numPr>{{ spacing(0, 60, 259) }}{% endcall %}
{% call paragraph("List Number", size=17) %}<w:numPr><w:numId w:val="3"/></w:numPr>{{ spacing(60, 0) }}{% endcall %}

{% call paragraph("Lead", next="Normal", own=true, size=26, bold=true) %}<w:keepNext/>{{ spacing(60, 160, 259) }}{% endcall %}
{% call paragraph("Note", next="Normal", own=true, size=17, colour=GREY) %}{{ spacing(100, 100) }}{% endcall %}
{% call paragraph("Picture", next="Caption", own=true) %}<w:keepNext/>{{ spacing(140, 0) }}{% endcall %}
{% call paragraph("Table Text", own=true, size=17) %}{{ spacing(30, 30) }}{% endcall %}
{% call paragraph("Table Number", base="TableText", own=true) %}<w:jc w:val="right"/>{% endcall %}
{% call paragraph("Table End", next="Normal", own=true, size=6) %}{{ spacing(0, 0) }}{% endcall %}
{% call paragraph("Sheet Text", own=true, size=18) %}{{ spacing(60, 60) }}{% endcall %}
{% call paragraph("Sheet Table Text", base="TableText", own=true, size=16) %}{{ spacing(16, 16) }}{% endcall %}
{% call paragraph("Sheet Table Number", base="SheetTableText", own=true) %}<w:jc w:val="right"/>{% endcall %}
{% call paragraph("Sheet Note", base="Note", own=true, size=15) %}{{ spacing(40, 0) }}{% endcall %}
{% call paragraph("Sheet Heading", next="SheetText", own=true, size=19, bold=true) %}<w:keepNext/>{{ spacing(60, 40) }}{% endcall %}
{% call paragraph("To Complete", next="Normal", own=true, size=19) %}
<w:keepLines/>
<w:pBdr>{% for side in ("top", "left", "bottom", "right") %}{{ border(side, "E0A100", 8, 4) }}{% endfor %}</w:pBdr>
<w:shd w:val="clear" w:color="auto" w:fill="FFF3C9"/>{{ spacing(160, 160, 252) }}<w:ind w:left="100" w:right="100"/>
{% endcall %}

{% call character("Strong") %}{{ letters(bold=true) }}{% endcall %}
{% call character("Hyperlink") %}<w:rPr><w:color w:val="23649C"/><w:u w:val="single"/></w:rPr>{% endcall %}
{% call character("HTML Code") %}<w:rPr><w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/><w:noProof/></w:rPr>{% endcall %}
{% call character("To Complete Mark", own=true) %}<w:rPr><w:b/><w:shd w:val="clear" w:color="auto" w:fill="FFF3C9"/></w:rPr>{% endcall %}
{% call character("Small", own=true) %}{{ letters(15, GREY) }}{% endcall %}
{% call character("Key Figure", own=true) %}{{ letters(26, RED, true) }}{% endcall %}

<w:style w:type="table" w:customStyle="1" w:styleId="SideBySide">
  <w:name w:val="Side By Side"/><w:basedOn w:val="TableNormal"/>
  <w:tblPr><w:tblCellMar><w:left w:w="0" w:type="dxa"/><w:right w:w="0" w:type="dxa"/></w:tblCellMar></w:tblPr>
</w:style>
<w:style w:type="table" w:customStyle="1" w:styleId="PlanTable">
  <w:name w:val="Plan Table"/><w:basedOn w:val="TableNormal"/>
  <w:tblPr>
    <w:tblBorders>{% for side in ("top", "bottom", "insideH") %}{{ border(side, RULE) }}{% endfor %}</w:tblBorders>
    <w:tblCellMar><w:left w:w="85" w:type="dxa"/><w:right w:w="85" w:type="dxa"/></w:tblCellMar>
  </w:tblPr>
  <w:tblStylePr w:type="firstRow">{{ letters(bold=true) }}<w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="F0EEE9"/></w:tcPr></w:tblStylePr>
</w:style>
</w:styles>
