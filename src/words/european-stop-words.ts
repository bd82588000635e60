/** Words with spaces between them. */
interface StopWordList {
  /** These are stop words in any text, and show that the text is in this language. */
  certain: string;
  /** These are also English words, abbreviations or API names. They are stop words only in a text in this language. */
  ambiguous: string;
}

export const EUROPEAN_STOP_WORDS: Record<string, StopWordList> = {
  German: {
    certain: `aber alle allen aller alles auch auf aus bei beim bitte brauche damit dann darf das dass daß dein deine dem
      denn der dich diese diesem diesen dieser dieses doch durch ein eine einem einen einer eines etwas euch fuer gegen
      geht gibt habe haben hallo hatte hier ich ihm ihn ihnen ihr ihre ihrem ihren ist jede jeder jedes jemand kann
      kannst kein keine keinen können könnte lässt mache machen mein meine meinem meinen meiner meines mich möchte muss
      müssen nach nicht noch nur oder ohne schon sehr sein seine seinen sich sie sind soll sollte sollten und uns unser
      unsere unserem unseren unter vom von vor waren warum weil welche welchem welchen welcher welches wenn wer werden
      weshalb wie wieso wir wird woher wohin womit wann wurde würde zum zur zwischen`,
    ambiguous: "ab als bin bis da den des die dies dir du er es für hat ins ja man mir mit ob über um war wen wo zu",
  },
  French: {
    certain: `afin ainsi alors aussi autre avec avez avoir avons ceci cela celle celui ces cet cette chaque chez
      combien dans de depuis doit dois donc elle elles entre été êtes être faire fais fait faut ils je la laquelle
      lequel les leur leurs lorsque lui mais merci moi nos notre nous ont parce peut peuvent peux pourquoi pouvez pouvons
      puis qu quand que quel quelle quelles quels qui quoi sont sous suis toi tous tout toute toutes très une veux vos
      votre vous`,
    ambiguous: `ai au aux bonjour c ça car ce comme comment des dont du en es est et il j l le ma même mes mon n ne ni où par pas plus
      pour sa sans se ses si son sur ta te tes ton tu un y`,
  },
  Spanish: {
    certain: `algo alguien algún alguna aquí como cual cuales cuando cuanto cuantos de debe debo desde donde el ella ellas
      ellos entre esa esas ese eso esos esta están estas este esto estos estoy gracias hace hacer hacia hago hasta hola
      la las les muy necesito nosotros nuestra nuestras nuestro nuestros otra otro pero podemos por porque puede pueden
      puedes puedo que quien quiero sobre también tengo tiene tienen todas una unas unos usted`,
    ambiguous:
      "al cada con del e en es ha hay le lo los más mi mis ni nos o para se ser si sin son su sus te todo todos tu tus un y ya yo",
  },
  Italian: {
    certain: `abbiamo agli alla alle allo anche che ciao cosa dagli dalla dalle degli dei della delle dello deve devo
      essere faccio gli grazie hanno la loro mia miei nei nel nella nelle nello nostra nostri nostro perché più posso
      possiamo può quale quali quando quanto quella quello questa queste questi questo senza sono sua sugli sui sul
      sulla sulle suo tra tutti tutto una voglio`,
    ambiguous: `ad ai al chi ci col come con da dai dal del dell di dove è ed fa fare ha ho il io l le lo ma mi mie mio ne non o
      per se si su sue ti tu un uno`,
  },
  Portuguese: {
    certain: `alguém algum alguma aos como das de dela dele deve devo ela elas ele eles entre essa esse esta estão este estou
      faço fazer foi isso isto meu meus minha minhas muito não nas nossa nosso obrigado olá onde pela pelo pode podemos
      por porque posso preciso quais qual quando quanto que quem quero são seu seus sobre sua suas também tenho uma umas
      você vocês`,
    ambiguous: "ao até com da dos e em eu há já mais mas na nos num o os ou para se sem ser tem um",
  },
  Dutch: {
    certain: `aan alle alles bij daar deze de dit doen een geen heb hebben heeft het hier hij hoe ik iemand je jij jouw
      jullie kan kun kunnen maar mij mijn moet moeten naar niet nog omdat onder ons onze ook uit voor waar waarom wanneer
      wat welk welke wie wij worden wordt zich zij zijn zonder zou`,
    ambiguous: "al als ben dan dat die doe door en er mag men met na nu om op te tot u van wel wil ze zo",
  },
  Swedish: {
    certain: `att behöver detta eller ett från göra hur inte jag kan och också någon när ska skulle som varför vilka
      vilken vilket`,
    ambiguous: "är av de den det din du en gör har man med men mig min mina mitt om på sig till vad var vår vi vill",
  },
  Polish: {
    certain: `aby albo bardzo być chcę czy czym dla dlaczego gdy gdzie jak jaka jaki jakie jako jego jej jeśli jestem już kiedy
      kto która które który lub mnie mogę moja moje moich mój może można nasz nasze nie oraz proszę przez przy się tego tylko
      żeby zrobić`,
    ambiguous: "ale bez co go ich jest ma mam mi na nad o od po pod są ta tak te ten w we z za ze",
  },
  Russian: {
    certain: `а без бы был была были было быть в вам вас весь во вот все вы где да для до его ее если есть же за зачем здесь
      и из или им их к как какая какие какой когда кто ли мне мной мог могу мое может можно мои мой моя мы на над надо нам
      нас наш наша наши не нет ни но нужно о об он она они оно от по под пожалуйста почему при привет про с сделать сколько
      со так также там то только ты у уже чем через что чтобы эта эти это этот я`,
    ambiguous: "",
  },
  Ukrainian: {
    certain: `або але від він вона вони де є з зробити і із коли мене мені ми мій мої можна можу навіщо треба хто це цей ці
      чи чому ця що щоб як яка який які якщо`,
    ambiguous: "та",
  },
};
