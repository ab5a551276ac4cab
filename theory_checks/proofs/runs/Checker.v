(** The checker of Algorithm 1, for any estimator that gives ranges of diameters and indices.
    It confirms a comparison only if the ranges decide it, or if the estimator knows of a tie. *)
From Coq Require Import Bool FMapPositive.
From PZRL Require Export runs.Ranges.

Inductive score := Unbounded | Ranged (r : range).

(** [learn phi a first s now] adds to the account a the step from s, which may be the [first] of an
    episode. [no_better] may confirm that one index is at most another where their ranges overlap. *)
Record estimator (W : world) := {
  account : Type;
  blank : account;
  learn : numbered W -> account -> bool -> State W -> moment W -> account;
  ball_of : numbered W -> account -> range;
  score_of : numbered W -> account -> score;
  no_better : account -> account -> bool }.
Arguments account {W}. Arguments blank {W}. Arguments learn {W}.
Arguments ball_of {W}. Arguments score_of {W}. Arguments no_better {W}.

(** [existsb], but the virtual machine stops at the first success. *)
Definition any {A} (f : A -> bool) : list A -> bool :=
  fix go l := match l with [] => false | a :: rest => if f a then true else go rest end.

(** A reported number must be within 1e-5 of ours, as PZRL-MB's limits are good to 1e-6. *)
Definition agrees (reported : option Q) (ours : range) : bool :=
  match reported with
  | Some x => surely_le (exactly (x - 1e-5)) ours && surely_le ours (exactly (x + 1e-5))
  | None => true
  end.

Section Checker.
  Context {W : world} (E : estimator W) (every_step : bool).

  Definition same (phi psi : numbered W) : bool := (position phi =? position psi)%N.

  Definition all_positions : list N := map N.of_nat (seq 0 (Pos.to_nat (class_size W))).

  (** The distance from phi, computed once for each policy. *)
  Definition distances (phi : numbered W) : N -> range :=
    let enter i := PositiveMap.add (N.succ_pos i)
      (let d := Qred (separation W i (position phi)) in (d, d)) in
    let table := fold_right enter (PositiveMap.empty _) all_positions in
    fun i => PositiveMap.find (N.succ_pos i) table.

  Record member := {
    who : numbered W; away : N -> range; turns : nat; books : account E;
    its_ball : range; its_score : score }.

  Definition enlist (phi : numbered W) : member :=
    {| who := phi; away := distances phi; turns := 0; books := blank E;
       its_ball := ball_of E phi (blank E); its_score := score_of E phi (blank E) |}.

  (** Adds the policies in turn, if each lies outside all balls before it. *)
  Fixpoint activate (members : list member) (added : list (numbered W)) : option (list member) :=
    match added with
    | [] => Some members
    | psi :: rest =>
        let outside m := negb (same psi (who m)) && surely_lt (its_ball m) (away m (position psi)) in
        if forallb outside members then activate (enlist psi :: members) rest else None
    end.

  Definition all_covered (class : list N) (members : list member) : bool :=
    forallb (fun i => any (fun m => surely_le (away m i) (its_ball m)) members) class.

  Definition yields_to (best m : member) : bool :=
    same (who m) (who best) || no_better E (books m) (books best) ||
    match its_score m, its_score best with
    | _, Unbounded => true
    | Unbounded, Ranged _ => false
    | Ranged r, Ranged s => surely_le r s
    end.

  (** As a step begins: the active set, the last policy, its episode's steps to come, the state. *)
  Record memory := { roster : list member; playing : numbered W; steps_left : nat; here : State W }.

  (** Only a diameter or an index that the next step needs is computed. *)
  Definition credit (first : bool) (rest : nat) (s : State W) (now : moment W) (m : member) :=
    let a := learn E (who m) (books m) first s now in
    {| who := who m; away := away m; turns := S (turns m); books := a;
       its_ball := if every_step || (rest =? 0) then ball_of E (who m) a else None;
       its_score := if rest =? 0 then score_of E (who m) a else Ranged None |}.

  Definition play members phi (first : bool) (rest : nat) (s : State W) (now : moment W) : memory :=
    {| roster := map (fun m => if same (who m) phi then credit first rest s now m else m) members;
       playing := phi; steps_left := rest; here := reached now |}.

  Notation "'require' test 'or' broken ; rest" := (if test then rest else inr broken)
    (at level 200, test at level 100, broken at level 0, right associativity, only parsing).

  (** The rules come in the order in which `pzrl verify` asks them. *)
  Definition check_moment (class : list N) (mem : memory) (now : moment W) : memory + rule :=
    let over := steps_left mem =? 0 in
    require every_step || over || (length (activated now) =? 0) or UpdateRule;
    match activate (roster mem) (activated now), begun now with
    | None, _ => inr ActivationRule
    | Some members, None =>
        require negb over or EpisodeLengthRule;
        require (if every_step then all_covered class members else true) or CoveringRule;
        inl (play members (playing mem) false (pred (steps_left mem)) (here mem) now)
    | Some members, Some e =>
        require over or EpisodeLengthRule;
        match find (fun m => same (who m) (chosen e)) members with
        | None => inr ChoiceRule
        | Some m =>
            let index := match its_score m with Ranged r => r | Unbounded => None end in
            let steps := episode_length (turns m) in
            require agrees (reported_diameter e) (its_ball m) or DiameterRule;
            require agrees (reported_index e) index or IndexRule;
            require all_covered class members or CoveringRule;
            require forallb (yields_to m) members or ChoiceRule;
            require (lasting e =? N.of_nat steps)%N or EpisodeLengthRule;
            inl (play members (chosen e) true (pred steps) (here mem) now)
        end
    end.

  Fixpoint replay (class : list N) (T t : N) (mem : memory) (rest : list (moment W)) : verdict :=
    match rest with
    | [] => if (t =? T)%N then Accepted else Refused t EndRule
    | now :: later =>
        match check_moment class mem now with
        | inl next => replay class T (N.succ t) next later
        | inr broken => Refused t broken
        end
    end.

  Definition check_trace (T : N) (tr : trace W) : verdict :=
    let mem := {| roster := []; playing := policy_0; steps_left := 0; here := origin tr |} in
    replay all_positions T 0 mem (moments tr).
End Checker.
