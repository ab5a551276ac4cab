(** The checker of PZRL-MF: its estimator, and the proof that it is sound. *)
From Coq Require Import Bool.
From PZRL Require Import model_free.Enclosures.
From PZRL Require Export runs.Soundness runs.Roots runs.Statements.

Record tally := { earnings : Q; play_tally : nat; episode_tally : nat }.

(** x + factor y. *)
Definition plus_times (x : Q) (factor : Q) (y : range) : range :=
  if Qle_bool 0 factor then monotone (fun a b => a + factor * b)%Q (exactly x) y else None.

Definition diameter_range (h : mf_header) (log_term : range) (a : tally) : range :=
  let n := Nat.max 1 (play_tally a) in
  let switching := ((1 + of_count (episode_tally a)) / of_count n)%Q in
  let noise := square_root (per_count log_term n) in
  shortened (plus_times 0 (f_C h / (1 - f_alpha h)) (plus_times switching 1 noise)).

Definition mf_estimator (W : world) (h : mf_header) : estimator W :=
  let diam := diameter_range h (log_term_range (f_c_d h) (f_T h) (f_delta h)) in
  {| account := tally;
     blank := Build_tally 0 0 0;
     learn phi a first s _ :=
       {| earnings := qadd (earnings a) (reward_under W (position phi) s);
          play_tally := S (play_tally a);
          episode_tally := if first then S (episode_tally a) else episode_tally a |};
     ball_of _ a := diam a;
     score_of _ a :=
       if play_tally a =? 0 then Unbounded
       else Ranged (plus_times (earnings a / of_count (play_tally a)) (1 + f_L_J h) (diam a));
     no_better a b :=
       (play_tally a =? play_tally b) && (episode_tally a =? episode_tally b) &&
       Qle_bool (earnings a) (earnings b) |}.

Definition check_mf {W} (h : mf_header) (every_step : bool) (tr : trace W) : verdict :=
  check_trace (mf_estimator W h) every_step (f_T h) tr.

Lemma plus_times_right x factor r y z : within r y -> z = Q2R x + Q2R factor * y ->
  within (plus_times x factor r) z.
Proof.
  intros Y ->. unfold plus_times. destruct Qle_bool eqn:Sign; [|easy].
  apply (within_monotone _ _ _ _ _ _ (within_exactly x _ eq_refl) Y). intros. compare_rationals. nra.
Qed.

Lemma diameter_range_right h a :
  within (diameter_range h (log_term_range (f_c_d h) (f_T h) (f_delta h)) a)
    (diameter (mf_inputs h) (play_tally a) (episode_tally a)).
Proof.
  apply shortened_right. eapply plus_times_right; [eapply plus_times_right; [|reflexivity]|].
  - apply square_root_right, per_count_right; [apply log_term_right | lia].
  - unfold diameter, mixing, confidence. cbn [mf_inputs C_mix alpha_mix c_d horizon delta].
    autorewrite with rational. ring.
Qed.

Theorem mf_checker_sound : sound_for_mf (@check_mf).
Proof.
  intros W h every_step tr accepted J. set (p := policy_at tr).
  pose (describes t phi a := Q2R (earnings a) = total_reward (mf_run tr J) t phi /\
    play_tally a = plays p t phi /\ episode_tally a = episodes p t phi).
  refine (accepted_is_algorithm_1 (mf_estimator W h) _ tr (describes := describes) _ _ accepted).
  split; unfold describes, diam_f, Index;
    cbn [mf_estimator account blank learn ball_of score_of no_better mf_run played policy]; fold p.
  - intros phi. repeat split. apply Q2R_integer.
  - intros t phi a (-> & -> & ->) idle. unfold total_reward, plays, episodes, indicator.
    cbn [sum count mf_run played policy]. fold p. rewrite !decide_no by tauto. repeat split; lra || lia.
  - intros t phi a first (Total & N & K) <- first_is. cbn [earnings play_tally episode_tally].
    rewrite Q2R_qadd, Total, N, K. unfold total_reward, plays, episodes, indicator.
    cbn [sum count mf_run played received policy]. fold p. rewrite !(decide_yes (p t = p t)) by auto.
    repeat split; [lra | lia |].
    destruct first; [rewrite decide_yes by tauto | rewrite decide_no by intuition discriminate]; lia.
  - intros t phi a (_ & <- & <-). apply diameter_range_right.
  - intros t phi a (<- & <- & <-). pose proof (diameter_range_right h a) as D.
    destruct (play_tally a) as [|n]; [easy|]. apply scores_finite, (plus_times_right _ _ _ _ _ D).
    now autorewrite with rational.
  - intros t phi psi a b (<- & <- & <-) (<- & <- & <-)
      [[->%Nat.eqb_eq ->%Nat.eqb_eq]%andb_prop less%Qle_bool_iff%Qle_Rle]%andb_prop.
    destruct (play_tally b) as [|n]; [easy|]. apply Rplus_le_compat_r, Rmult_le_compat_r; auto.
    left. apply Rinv_0_lt_compat, lt_0_INR. lia.
Qed.

Definition mf_allowed (h : mf_header) : bool :=
  let least_c_d := add (number 1) (divide (guarded 32 (number 8)) (log_interval (f_T h) (f_delta h))) in
  forallb (fun '(a, b) => Qle_bool a b) [(1, f_C h); (0, f_L_J h)]%Q &&
  forallb (fun x => negb (Qle_bool x 0 || Qle_bool 1 x)) [f_alpha h; f_delta h] &&
  (1 <=? f_T h)%N && surely_le (of_interval least_c_d) (exactly (f_c_d h)).

Lemma mf_allowed_valid h : mf_allowed h = true -> valid (mf_inputs h).
Proof.
  intros [[[Signs Chances]%andb_prop Long%N.leb_le]%andb_prop Large]%andb_prop.
  cbn [forallb] in Signs, Chances. compare_rationals. split; cbn [mf_inputs C_mix alpha_mix L_gain horizon delta c_d];
    try lra; [lia|].
  refine (surely_le_sound _ _ _ _ _ (within_exactly _ _ eq_refl) Large).
  apply within_interval, add_encloses, divide_encloses; [enclose | enclose | apply log_encloses].
Qed.
