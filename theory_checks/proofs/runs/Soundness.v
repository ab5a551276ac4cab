(** If the estimator's ranges are right, an accepted trace is a run of Algorithm 1. *)
From Coq Require Import Bool Eqdep_dec FMapPositive.
From PZRL Require Export runs.Checker.

Definition scores (s : score) (x : extended) : Prop :=
  match s, x with
  | Unbounded, Infinite | Ranged None, _ => True
  | Ranged r, Finite x => within r x
  | _, _ => False
  end.

(** [describes t phi a]: a is the account of phi as step t begins. *)
Record faithful {W} (E : estimator W) (tr : trace W) (diam : nat -> numbered W -> R)
    (index : nat -> numbered W -> extended) (describes : nat -> numbered W -> account E -> Prop) := {
  at_first : forall phi, describes O phi (blank E);
  when_idle : forall t phi a, describes t phi a -> policy_at tr t <> phi -> describes (S t) phi a;
  when_played : forall t phi a first, describes t phi a -> policy_at tr t = phi ->
    (first = true <-> starts (policy_at tr) t) ->
    describes (S t) phi (learn E phi a first (state_in tr t) (moment_at tr t));
  ball_right : forall t phi a, describes t phi a -> within (ball_of E phi a) (diam t phi);
  score_right : forall t phi a, describes t phi a -> scores (score_of E phi a) (index t phi);
  tie_right : forall t phi psi a b, describes t phi a -> describes t psi b ->
    no_better E a b = true -> at_most (index t phi) (index t psi) }.

Lemma scores_finite r x : within r x -> scores (Ranged r) (Finite x).
Proof. now destruct r. Qed.

Lemma same_spec {W} (phi psi : numbered W) : reflect (phi = psi) (same phi psi).
Proof.
  destruct phi as [i I], psi as [j J]. unfold same. cbn. destruct (N.eqb_spec i j) as [->|]; constructor.
  - f_equal. apply UIP_dec, bool_dec.
  - congruence.
Qed.

Lemma position_listed {W} (phi : numbered W) : In (position phi) (@all_positions W).
Proof.
  destruct phi as [i I]. cbn. apply N.ltb_lt in I. rewrite <- (Nnat.N2Nat.id i). apply in_map, in_seq. lia.
Qed.

Lemma distances_right {W} (phi psi : numbered W) :
  within (distances phi (position psi)) (world_metric psi phi).
Proof.
  unfold distances, world_metric. induction all_positions as [|i l IH]; cbn [fold_right].
  - now rewrite PositiveMap.gempty.
  - destruct (N.eq_dec (position psi) i) as [->|D].
    + rewrite PositiveMap.gss. apply within_exactly, Q2R_red.
    + rewrite PositiveMap.gso; auto. intros H%(f_equal Pos.pred_N). now rewrite !N.pos_pred_succ in H.
Qed.

Lemma plays_after {P} (p : nat -> P) t phi :
  (p t = phi -> plays p (S t) phi = S (plays p t phi)) /\
  (p t <> phi -> plays p (S t) phi = plays p t phi).
Proof. unfold plays. cbn [count]. destruct decide; split; intros; tauto || lia. Qed.

Section Soundness.
  Context {W} (E : estimator W) (every_step : bool) (tr : trace W).
  Context {diam index describes} (F : faithful E tr diam index describes).
  Let p := policy_at tr.

  Record up_to_date (t : nat) (m : member E) : Prop := {
    away_is : away E m = distances (who E m);
    turns_are : turns E m = plays p t (who E m);
    books_are : describes t (who E m) (books E m);
    ball_is : its_ball E m = ball_of E (who E m) (books E m) \/ its_ball E m = None;
    score_is : its_score E m = score_of E (who E m) (books E m) \/ its_score E m = Ranged None }.

  Definition lists (t : nat) (members : list (member E)) (active : list (numbered W)) : Prop :=
    map (who E) members = active /\ (forall m, In m members -> up_to_date t m) /\
    forall phi, ~ In phi active -> plays p t phi = O /\ describes t phi (blank E).

  Lemma ball_within t m : up_to_date t m -> within (its_ball E m) (diam t (who E m)).
  Proof. intros [_ _ D [-> | ->] _]; [now apply F | easy]. Qed.

  Lemma score_within t m : up_to_date t m -> scores (its_score E m) (index t (who E m)).
  Proof. intros [_ _ D _ [-> | ->]]; [now apply F | easy]. Qed.

  Lemma away_within t m psi : up_to_date t m ->
    within (away E m (position psi)) (world_metric psi (who E m)).
  Proof. intros [-> _ _ _ _]. apply distances_right. Qed.

  Lemma activate_sound t added : forall members active final,
    lists t members active -> activate E members added = Some final ->
    lists t final (rev_append added active) /\
    (all_covered E (@all_positions W) final = true ->
     update world_metric (diam t) active (rev_append added active)).
  Proof.
    induction added as [|psi rest IH]; cbn [activate rev_append]; intros members active final L.
    - intros [= <-]. split; auto. destruct L as (<- & U & _). unfold all_covered.
      rewrite forallb_forall. intros H. constructor. intros psi.
      destruct (proj1 (existsb_exists _ _) (H _ (position_listed psi))) as (m & M & near).
      exists (who E m). split; [now apply in_map|].
      eapply surely_le_sound; [eapply away_within | apply ball_within | exact near]; eauto.
    - destruct forallb eqn:H; [|easy]. rewrite forallb_forall in H. destruct L as (<- & U & B).
      intros [L' Up]%(IH _ (psi :: map (who E) members)).
      + split; auto. intros C. apply (oracle_names _ _ psi); auto.
        intros (phi & (m & <- & M)%in_map_iff & near). apply H in M as far. apply andb_prop in far as [_ far].
        apply (surely_lt_sound _ _ _ _ (ball_within t m (U m M)) (away_within t m psi (U m M))) in far. lra.
      + split; [reflexivity|]. split; [|intros phi N; apply B; intros I; apply N; now right].
        intros m [<- | M]; auto. destruct (B psi); [|split; cbn; auto].
        intros (m & <- & M%H)%in_map_iff. now destruct (same_spec (who E m) (who E m)).
  Qed.

  Lemma yields_sound t best m : up_to_date t best -> up_to_date t m -> yields_to E best m = true ->
    at_most (index t (who E m)) (index t (who E best)).
  Proof.
    intros B M [[H|H]%orb_prop|H]%orb_prop.
    - destruct (same_spec (who E m) (who E best)) as [->|]; [|easy]. destruct index; cbn; auto with real.
    - eapply F; [apply M | apply B | exact H].
    - apply score_within in B, M.
      destruct (its_score E m) as [|[[]|]], (its_score E best) as [|[[]|]]; try easy;
        destruct (index t (who E m)), (index t (who E best)); try easy.
      exact (surely_le_sound _ _ _ _ M B H).
  Qed.

  Lemma play_sound t members active first rest :
    lists t members active -> In (p t) active -> (first = true <-> starts p t) ->
    lists (S t) (roster E (play E every_step members (p t) first rest (state_in tr t) (moment_at tr t))) active.
  Proof.
    intros (<- & U & B) I first_is. cbn [roster play]. split; [|split].
    - rewrite map_map. apply map_ext. intros m. now destruct same.
    - intros m' (m & <- & [A N D R X]%U)%in_map_iff. destruct (plays_after p t (who E m)) as [P1 P2].
      destruct (same_spec (who E m) (p t)); split; cbn [credit who away turns books its_ball its_score]; auto.
      + rewrite P1; auto.
      + apply (when_played _ _ _ _ _ F); auto.
      + destruct (_ || _); auto.
      + destruct (rest =? 0); auto.
      + rewrite P2; auto.
      + apply (when_idle _ _ _ _ _ F); auto.
    - intros phi N. assert (p t <> phi) by congruence. destruct (B phi N).
      rewrite (proj2 (plays_after p t phi)) by auto. split; auto. now apply (when_idle _ _ _ _ _ F).
  Qed.

  Record tracks (t : nat) (mem : memory E) : Prop := {
    roster_is : lists t (roster E mem) (before (active_at tr) t);
    steps_left_is : steps_left E mem = (snd (clock p t) - fst (clock p t))%nat;
    here_is : here E mem = state_in tr t;
    playing_is : forall u, t = S u -> playing E mem = p u /\ In (p u) (active_at tr u) }.

  (** What Algorithm 1 asks of the time t. *)
  Record obeys (t : nat) : Prop := {
    it_updates : every_step = true \/ starts p t ->
      update world_metric (diam t) (before (active_at tr) t) (active_at tr t);
    it_waits : ~ (every_step = true \/ starts p t) -> active_at tr t = before (active_at tr) t;
    it_chooses : starts p t -> In (p t) (active_at tr t) /\
      forall phi, In phi (active_at tr t) -> at_most (index t phi) (index t (p t));
    it_persists : ~ starts p t -> p t = p (pred t) }.

  Lemma moment_sound t mem next : tracks t mem ->
    check_moment E every_step (@all_positions W) mem (moment_at tr t) = inl next -> obeys t /\ tracks (S t) next.
  Proof.
    intros [L C H P]. unfold check_moment. rewrite H.
    assert (Over : (steps_left E mem =? 0) = true <-> starts p t) by (rewrite Nat.eqb_eq; unfold starts; lia).
    assert (A : active_at tr t = rev_append (activated (moment_at tr t)) (before (active_at tr) t))
      by now destruct t.
    destruct (_ || _) eqn:Due; [|easy]. destruct activate as [members|] eqn:Act; [|easy].
    destruct (activate_sound t _ _ _ _ L Act) as [L' Up]. rewrite <- A in L', Up.
    destruct (begun (moment_at tr t)) as [e|] eqn:Begun, (steps_left E mem =? 0); try easy; cbn [negb].
    - assert (St : starts p t) by tauto.
      replace (chosen e) with (p t) by (destruct t; cbn [p policy_at]; now rewrite Begun).
      destruct find as [m|] eqn:Found; [|easy]. apply find_some in Found as [M Same].
      destruct (same_spec (who E m) (p t)) as [Who|]; [|easy].
      do 2 (destruct agrees; [|easy]). destruct all_covered; [|easy].
      destruct forallb eqn:Best; [|easy]. destruct (_ =? _)%N; [|easy]. intros [= <-].
      rewrite forallb_forall in Best. pose proof L' as (Names & U & _).
      assert (I : In (p t) (active_at tr t)) by (rewrite <- Names, <- Who; now apply in_map).
      split; split; try tauto.
      + split; auto. rewrite <- Names, <- Who. intros phi (m' & <- & M')%in_map_iff. apply yields_sound; auto.
      + now apply play_sound.
      + cbn [steps_left play clock]. unfold starts in St. destruct (clock p t) as [h Hk].
        rewrite (proj2 (Nat.leb_le Hk h) St), (turns_are t m), Who by auto. cbn [fst snd]. symmetry. apply Nat.sub_1_r.
      + now intros u [= <-].
    - assert (St : ~ starts p t) by now rewrite <- Over.
      destruct t as [|u]; [now destruct St; apply le_n|]. destruct (P u eq_refl) as [-> I].
      assert (Same : p (S u) = p u) by (cbn [p policy_at]; now rewrite Begun). rewrite <- Same in I |- * at 1.
      assert (I' : In (p (S u)) (active_at tr (S u))) by (rewrite A, rev_append_rev; apply in_or_app; now right).
      destruct (if every_step then _ else _) eqn:Cover; [|easy]. intros [= <-]. split; split; try tauto.
      + intros [Every|]; [|easy]. rewrite Every in Cover. auto.
      + intros N. rewrite A. destruct every_step; [tauto|]. now destruct activated.
      + now apply play_sound.
      + cbn [steps_left play]. rewrite C. unfold starts in St. set (t := S u) in *. clearbody t. cbn [clock].
        destruct (clock p t) as [h Hk]. cbn [fst snd] in *. destruct (Nat.leb_spec Hk h); cbn [fst snd]; lia.
      + now intros v [= <-].
  Qed.

  Lemma replay_sound T rest : forall done mem, moments tr = done ++ rest -> tracks (length done) mem ->
    replay E every_step (@all_positions W) T (N.of_nat (length done)) mem rest = Accepted ->
    forall t, (length done <= t < N.to_nat T)%nat -> obeys t.
  Proof.
    induction rest as [|now later IH]; cbn [replay]; intros done mem Split Tracks.
    - destruct (N.eqb_spec (N.of_nat (length done)) T); [lia | easy].
    - destruct check_moment as [next|] eqn:Step; [|easy].
      replace now with (moment_at tr (length done)) in Step by (unfold moment_at; rewrite Split; apply nth_middle).
      apply moment_sound in Step as [Obeys Next]; auto. specialize (IH (done ++ [now]) next).
      rewrite last_length, <- app_assoc, Nnat.Nat2N.inj_succ in IH. intros Later t Ht.
      destruct (Nat.eq_dec t (length done)) as [->|]; auto. apply IH; auto. lia.
  Qed.

  Theorem accepted_is_algorithm_1 T : check_trace E every_step T tr = Accepted ->
    algorithm_1 world_metric every_step (N.to_nat T) diam index (policy_at tr) (active_at tr).
  Proof.
    intros H. assert (O : forall t, (t < N.to_nat T)%nat -> obeys t).
    { intros t Ht. refine (replay_sound T _ [] _ eq_refl _ H t _); [|cbn; lia].
      split; try easy. repeat split; try easy. apply F. }
    split; intros t Ht; apply (O _ Ht).
  Qed.
End Soundness.
