//! Badly laid out code, which between them hold every kind of node.

pub const DECLARATIONS: &str = "//The header.

Urn>>drain=>self.cups:=0
type   Size=#small|#'large'
internal type Rest = Symbol\\(#a|#b)
// About the protocol.
Protocol define:Pours( T ) extending:Holds(T)

  pour:n::Integer
     into:cup->T&Printable
  /// How many.
  class count::->Self class
// About the class.
typed sealed internal Actor subclass:Urn( T::Cup,U ) native:urn handleScope:#node
    //Above the doc.
    ///Pours.
    @expect dnu \"it's there\"
    pour=>1
    classState:made=0. // so far

    // Moves with the method.

    class sealed new:size::Size->Self=>@primitive
    state:cups::List(T)|nil=#()

    /// The lid.
    state:lid
    +other=>other
    later=>

Urn class>>brew:tea=>tea steep. tea
// The end.
";

pub const SENDS: &str = "Object subclass: A
  short =>
     ^ a   b+ -1
       at:(c)put:d.e
  three => a x:1 y:2 z:3
  tooLongForTheArrow: first and: second => self combine: first with: second reversed
  neverBroken => self aVeryLongSelectorIndeed: anArgumentWithALongName andAnother: anotherLongArgument
  multilineArgument => total:=items inject:0 into:[:sum:: Integer :x|x log. sum+x]
  joined => \"the first of the pieces of this text\" ++ name ++ \"and the last of these pieces\" ++ end
  cascades =>
    a add:1;add:2
      ;yourself;+3!
    builder name: #Something; superclass: Object; fields: #{#count => 0}; sealed; register
";

pub const BLOCKS: &str = "Object subclass: A
  small => [ ]. [:x]. [ :x :y|x ]. [ a. ]
  firstBreaks => someCondition isSatisfied ifTrue: [self doTheFirstThing] ifFalse: [self doTheOther]
  breaksAlone => a do: [:each | each aVeryLongSelectorIndeed: anArgumentWithALongName and: anotherOne]
  paragraphs => a:=1



    self.b:=2. c::Integer:=3
    @expect type-annotation ^c
  arms =>
    a match:[
      _->1;
    ]
    a matchExhaustive:[{x,-1}when:[x>1]->x;n::List(T)->n
      Result ok:#[h,...t]->h;#(h|t)->t;#{#k=>v}->v;<<n :8,_ / binary-big>>->@expect dnu n]
";

pub const LITERALS: &str = "Object subclass: A
  numbers => #(16rFF,0b11,007,-0x10,1.50e2)
  symbols => #[#'plain',#'at:put:',#+,#'two words',#'it''s',#'é',$ ,$a]
  collections => {a,b}:={ 1,2, }. #(Worker Keeper|rest). #{ }
  strings => \"a { b+1 } c {d x:1 y:2 z:3}\". \"two
lines\"
  fits => #{#a=>1,
     #b=>2}
  breaks => Settings new: #{#colour => #turquoise, #height => 1200, #width => 800, #depth => 45}
";

pub const COMMENTS: &str = "Object subclass: A //on the header
  //// A rule
  one => 1 //trailing
  two => // on the arrow
    2
  three =>
    // Above.

    // Another group.

    a /* inline */ + 1 /* last */
    // Still in the method.
  /* About four,
     on two lines. */ four =>
    a do: [:x | // on the head
      x // on the statement
      // At the end.
    ]
    [ // alone
    ]
  five =>
    #(1 /* first */, 2). #(1, // one
      // Above two.
      2)
    a at: 1 // the key
      put: 2
    a := // the value
      3
    a match: [1 -> 2; // one

      // The rest.
      _ -> 3]
  six => 6 /// Documents seven.
  class seven => 7
";

pub const ALL: [&str; 5] = [DECLARATIONS, SENDS, BLOCKS, LITERALS, COMMENTS];
