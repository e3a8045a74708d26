"""Documents that are hard to inline, as (CSS, body) or as whole HTML."""

import random

LIST = "<ul>" + "".join(f"<li>{n}" for n in range(9)) + "</ul>"

# These must look the same with every stylesheet taken away after inlining.
WHOLLY_INLINED = {
    "specificity and order": (
        "#a{color:red} .b.b{color:green} p.b{color:blue;top:1px} p{top:2px} .c{left:1px}"
        ".b{left:2px} :where(#a){left:3px} :is(#z,p){right:1px} .b.c{right:2px}",
        '<p id=a class="b c">x</p><p class="c  b b">y</p><p>z</p>',
    ),
    "important and inline": (
        "p{color:red!important;margin:1px ! IMPORTANT;top:1px} #a{color:blue;margin-top:9px}"
        ".k{color:green/**/!/**/important}",
        '<p id=a style="color:pink;top:2px">x</p><p style="color:pink!important">y</p>'
        "<p class=k STYLE='margin-left:4px !important;;'>z</p>",
    ),
    "important alone": (
        ".go{color:#fff!important;margin:1px!important} #a{color:red;margin-top:9px}",
        "<a id=a class=go style='color:blue'>x</a>",
    ),
    "attributes that repeat styles": (
        "img{width:120px;height:30px;float:left;vertical-align:bottom} tr{vertical-align:top}"
        "table{width:80%;margin:0 auto;background:#eee} table table{width:50px;float:right}"
        "td,th{width:90px;height:50px;padding:7px;text-align:center;background:rgb(1,2,3)}",
        "<table><tr><th><p>a</p><td><img alt=b><td><table><tr><td>c</table></table>",
    ),
    "links and nesting": (
        "a:link,a:visited{color:#c00} a{color:blue} p,#z{top:1px;& a{top:2px} >b{left:1px}}"
        "p a.a{top:3px}",
        "<p><a href='#' class=a>x</a><a>y</a><b>z</b></p>",
    ),
    "shorthands": (
        "p{margin-top:5px;border-left-color:red;line-height:3;background-image:linear-gradient"
        "(red,blue)} .a{margin:1px;border:1px solid;font:12px serif;background:red}"
        "#b{margin-left:7px;border-color:blue;font-weight:bold} .r{all:initial;color:red}",
        '<p class=a id=b style="border-top:0">x</p><p class=a style="margin-top:2px">y</p>'
        "<p class=r>z</p>",
    ),
    "fallbacks and invalid values": (
        "p{color:red;width:10px;padding:1px;display:block;font-family:serif}"
        ".a{color:reddish;width:10;padding:-1px;display:flexy;font-family:1x}"
        ".b{background:red;background:linear-gradient(red,blue);color:#12345;*zoom:1;top:}",
        "<p class=a>x</p><p class=b>y</p>",
    ),
    "combinators": (
        "div>p{color:red} div p{top:1px} h1+p{left:1px} h1~p{right:1px} div>div p+p{bottom:1px}"
        ".a .b>.c~.d{margin:1px} h1 + * ~ p > i{color:blue}",
        "<div class=a><h1>h</h1>t<p>1<p><i>2</i><div class=b><p class=c>3<p class=d>4</div>"
        "<p class=d>5</div><p>6",
    ),
    "attributes": (
        "[data-x]{top:1px} [data-x=a]{left:1px} [data-x~='b']{right:1px} [lang|=en]{color:red}"
        '[href^="https:"]{margin:1px} [href$=".PDF" i]{padding:1px} [href*="a&b"]{bottom:1px}'
        "[align=CENTER]{color:blue} [title='a,b]{']{color:green} a:any-link{color:pink}",
        '<p data-x>1<p DATA-X=a lang=en-GB>2<p data-x="a b" align=Center>3<p title="a,b]{">4'
        '<a href="https://x.example/a&amp;b.pdf">5</a><a>6</a>',
    ),
    "positions": (
        "li:nth-child(2n + 1){top:1px} li:nth-child(-n+3){left:1px} li:nth-last-child(3n){right:"
        "1px} li:first-child{color:red} li:last-child{color:blue} li:nth-child(EVEN){margin:1px}"
        "b:only-child{top:1px} i:only-of-type{top:2px} u:nth-of-type(2){top:3px} u:last-of-type"
        "{left:1px} u:first-of-type{right:1px} s:empty{top:4px} :root{color:green}",
        LIST + "<p><b>1</b><p><u>1</u><i>2</i><u>3</u><u>4</u><s><!-- c --></s><s> </s>",
    ),
    "negation": (
        "p:not(.a){color:red} p:not(.a,#b){top:1px} p:not(div>p){left:1px} p:not(:not(.a))"
        "{right:1px} :is(div,section) :where(p:first-child){margin:1px}",
        "<p class=a>1<p id=b>2<div><p>3<p>4</div>",
    ),
    "escapes and case": (
        r".sm\:w-1\/2{top:1px} .\31 0{left:1px} P{COLOR:RED} .é{right:1px} o\:p{color:blue}"
        "MY-box{color:green} .a/**/.b{margin:1px}",
        '<p class="sm:w-1/2 10 &eacute;">x<o:p>y</o:p></p><my-BOX class="a b">z</my-BOX>',
    ),
    "quotes, comments and urls": (
        """p{font-family:"A;B","it's",'say "x"'/* ; } */,serif;background:url(data:image/png;"""
        """base64,AA/*AA*/==)} i{content:"a&amp;b <c>";background:url( "x y).png?a=1&copy=2" )}""",
        "<p style='quotes:\"&lt;\" \";\"'>x</p><i style=\"font-family:&quot;Q R&quot;\">y</i>"
        '<p style="content:\'open">z</p><p style="top:calc(1px + (2px">w</p>',
    ),
    "custom properties": (
        ":root{--c:red;--n:4;--w:calc(var(--n)*1px);--loop:var(--loop);--none:initial}"
        "div{--c:blue;--n:9} p{color:var(--c);top:var(--w);left:var(--no,var(--w,1px));"
        "right:var(--loop,2px);bottom:var(--none,3px);padding:var(--n)px;border:var(--w) solid}"
        ".k{--c:green!important;--C:pink}",
        '<p>1</p><div><p>2</p><p style="--c:teal">3</p><p class=k style="--c:teal">4</p>'
        '<i style="color:var(--c)">5</i></div>',
    ),
    "omitted tags": (
        "table>tbody>tr>td{color:red} tr+tr td+td{top:1px} li>ul>li{color:blue} body>p{left:1px}"
        "body>div{right:1px} dt+dd{color:green} option+option{top:1px} colgroup>col{width:9px}"
        "thead+tbody td{margin:1px}",
        "<table><col><thead><tr><th>h<tbody><td>1<td>2<tr><td>3<td><table><td>n</table></table>"
        "<ul><li>a<ul><li>b<li>c</ul><li>d</ul><p>p<div>d</div><dl><dt>t<dd>d<dt>u</dl>"
        "<select><option>1<option>2</select>",
    ),
    "misplaced content": (
        "div+table{color:red} body>div{top:1px} td>span{color:blue} span>div{left:1px}",
        "<table><div>moved</div><tr><td><span/>in<div>x</span>y</div></td></tr></table></i><td>",
    ),
    "raw text and foreign elements": (
        "b{color:red} svg>circle{fill:blue} circle+rect{fill:red} foreignObject p{color:green}"
        "br+b{top:1px} img{width:5px}",
        "<textarea><b>no</b></textarea><!-- <b> --><!--[if mso]><b><![endif]--><br/><b>yes</b>"
        "<svg><circle r=1 /><rect/><foreignObject><p>x</p></foreignObject></svg><img alt=>"
        "<img alt=a/><template><b>t</b></template><b title='>'>z</b>",
    ),
    "many themes": (
        "".join(f".t{n} p{{top:{n}px}} .t{n}+p{{left:{n}px}}" for n in range(8)),
        "<div class=t7><p>1<div class='t2 t7'><p>2</div><p>3</div><p>4<p class=t1>5<p>6",
    ),
    "quirks": "<html><style>.Ab{color:red} p>table{top:1px} p{width:5px} .w{width:9}</style>"
    "<body><p class='aB w'><table><td>x</table>",
}

# These keep rules in the head, and must look the same in every situation.
PARTLY_INLINED = {
    "media": (
        "p{color:red;margin:1px;top:1px!important} @media (max-width:500px){p{color:blue;"
        "margin-top:5px;top:2px!important;left:1px!important}} p{left:2px}",
        "<p>x</p><p style='left:3px'>y</p>",
    ),
    "media that loses": (
        "@media (max-width:500px){p{color:blue} .a{top:2px}} p{color:red} #b{top:1px}",
        "<p class=a id=b>x</p>",
    ),
    "hover": (
        "a,a:hover{top:1px} a{color:red} a:hover{color:blue} .b a:hover{color:green}"
        "p:not(:hover){left:1px} p{left:2px} a::after{content:'x'} a:link{left:3px}",
        "<a href='#'>x</a><p class=b><a>y</a></p>",
    ),
    "important against rules that stay": (
        "#a{color:red!important;margin:1px!important;top:1px!important} p{top:2px}"
        "p:hover{color:blue!important;margin-top:5px!important;top:3px}"
        "tbody,.b{left:1px!important} #a{left:2px!important}",
        "<p id=a class=b>x</p><p>y</p><table><tr><td>z</table>",
    ),
    "nesting": (
        ".card{color:red;&:hover{color:blue} top:1px;b{top:2px;@media (max-width:500px){top:3px}}}"
        ".unused,.card b{left:1px} /* c */ .unused:hover{left:2px}",
        "<p class=card>x  <!-- c --> <b>y</b></p><pre> a  b</pre>",
    ),
    "promotion keeps its order": (
        ".a{color:red} @media (max-width:500px){p.x{color:blue} p#y{color:green}}",
        "<p class='a x'>1</p><p class=x id=y>2</p>",
    ),
    "dark variables": (
        ":root{--ink:#111;--line:1px solid var(--ink);--pad:2px} p{color:var(--ink);border:"
        "var(--line);padding:var(--pad);background:var(--paper,white)} a:hover{top:var(--pad)}"
        "@media (prefers-color-scheme:dark){:root{--ink:#eee;--paper:black}}",
        "<p>x <a>y</a></p>",
    ),
    "layers and registered properties": (
        "@layer base{:root{--c:red} p{top:9px}} @property --d{syntax:'<length>';inherits:false;"
        "initial-value:3px} body{--d:5px} p{color:var(--c,blue);top:1px;left:var(--d)}",
        "<p>x</p>",
    ),
    "selectors a browser refuses": (
        "p{color:red} p,p:unknown{color:blue} p,{top:1px} p:has(i){left:1px}"
        "div{color:green;& p{right:1px}}",
        "<div><p><i>x</i></p></div>",
    ),
    "implied elements": "<!doctype html><style>body{margin:1px} tbody,td{color:red} b{top:1px}"
    "b>i{left:1px}</style><table><td>x</table><p><b>1<p><i>2</i>",
    "exemptions": "<!doctype html><style>p{color:red;margin:1px;top:1px}</style>"
    "<style data-inline=false>p{margin-top:4px} .a{color:blue}</style>"
    "<style media='(max-width:500px)'>p{top:2px}</style><style media=print>p{color:pink}</style>"
    "<p class=a>x<p data-inline=false>y<p>z",
    "a sheet in the body": "<!doctype html><body><style>i{top:1px}</style><p><i>x</i></p>"
    "<style>p:first-child{color:red}</style>",
}

# These must also look the same where conditional comments are read as Outlook reads them.
FOR_OUTLOOK = {
    "its own sheet": "<!doctype html><style>p{font-family:serif;margin:1px} .c{margin:2px}"
    "p:hover{font-family:cursive}</style><!--[if mso]><style>p{font-family:monospace;margin:3px}"
    "</style><![endif]--><p>x<p class=c>y<p style='margin-top:4px'>z",
    "a sheet that it skips": "<!doctype html><style>p{color:red;top:1px}</style>"
    "<!--[if !mso]><!--><style>p{color:blue;left:1px}</style><!--<![endif]--><p>x",
}


def document(case):
    if isinstance(case, str):
        return case
    return "<!doctype html><html><head><style>%s</style></head><body>%s</body></html>" % case


BLOCKS = "div p ul li table tr td dl dd h1 h2 section span".split()
SIMPLE = [".a", ".b", "#c", "[title]", ":first-child", ":last-of-type", ":nth-child(2n)",
          ":not(.a)", ":empty", ":is(.b *, p)", ":not(p + *)"]
DECLARATIONS = [
    "color:red", "color:#00f", "color:nothing", "color:var(--c, green)", "--c:teal", "--c:navy",
    "margin:1px", "margin:2px 3px", "margin-top:4px", "margin-left:calc(1px + 4px)",
    "border:1px solid", "border-top-color:blue", "border-width:3px", "border-left:0",
    "font:12px serif", "font-size:20px", "line-height:2", "background:gray",
    "background-color:rgba(0,0,0,.5)",
]


def random_document(seed):
    """Tag soup under rules that overlap in every way."""
    pick = random.Random(seed)

    def block():
        chosen = pick.sample(DECLARATIONS, pick.randint(1, 3))
        return ";".join(each + pick.choice(["", "", "", "!important"]) for each in chosen)

    def compound():
        tag = pick.choice([*BLOCKS, *[""] * 8])
        return tag + "".join(pick.sample(SIMPLE, pick.randint(0 if tag else 1, 1)))

    def selector():
        steps = [compound() + pick.choice(" >+~ ") for _ in range(pick.randint(0, 2))]
        return "".join(steps) + compound()

    def tag():
        if pick.random() < 0.3:
            return f"</{pick.choice(BLOCKS)}>"
        attributes = pick.sample(["class=a", "class='a b'", "id=c", "title", f"style='{block()}'"],
                                 pick.randint(0, 2))
        return f"<{' '.join([pick.choice(BLOCKS), *attributes])}>" + pick.choice(["", "x", " "])

    css = "".join(f"{selector()},{selector()}{{{block()}}}" for _ in range(20))
    return document((css, "".join(tag() for _ in range(30))))
