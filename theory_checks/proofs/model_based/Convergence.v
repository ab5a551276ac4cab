(** The differences of the iterates converge geometrically, and the extended MDP has a bias. *)
From PZRL Require Export ergodic.Lipschitz model_based.InnerMax model_based.Statements.

#[global] Hint Resolve cells_once cells_all estimate_distribution radius_positive : laws.

Section Convergence.
  Context {X : space} (m : model X).

  Lemma some_cell : inhabited (Fine m).
  Proof. destruct (some_state X) as [s]. exact (inhabits (fine_of m s)). Qed.

  Lemma largest (V : Fine m -> R) : exists y, forall z, V z <= V y.
  Proof. apply (argmax (cells m)); [apply some_cell | laws]. Qed.

  Lemma least (V : Fine m -> R) : exists y, forall z, V y <= V z.
  Proof. destruct (largest (fun z => - V z)) as [y H]. exists y. intros z. specialize (H z). lra. Qed.

  Lemma best_mono U V c z : (forall z, U z <= V z + c) -> best m U z <= best m V z + c.
  Proof. intros. apply inner_max_mono; laws. Qed.

  Variable w : Fine m -> R.
  Let D i z := iterate m w (S i) z - iterate m w i z.

  Lemma differences_nested i low high :
    (forall z, low <= D i z <= high) -> forall k z, low <= D (i + k) z <= high.
  Proof.
    intros H k. induction k; [now rewrite Nat.add_0_r|]. intros z. rewrite Nat.add_succ_r.
    set (n := (i + k)%nat) in *. unfold D in *.
    pose proof (best_mono (iterate m w (S n)) (iterate m w n) high z ltac:(intros x; specialize (IHk x); lra)).
    pose proof (best_mono (iterate m w n) (iterate m w (S n)) (- low) z ltac:(intros x; specialize (IHk x); lra)).
    change (low <= w z + best m (iterate m w (S n)) z - (w z + best m (iterate m w n) z) <= high). lra.
  Qed.

  Lemma differences_shrink :
    exists c x, 0 <= x < 1 /\ forall i, exists low, forall z, low <= D i z <= low + c * x ^ i.
  Proof.
    destruct (least (fun z => radius m (owner m z))) as [y Y]. pose proof (radius_positive _ m (owner m y)).
    assert (exists e, 0 < e <= 1 /\ e <= radius m (owner m y) / 2) as (e & E0 & E1)
      by (destruct (Rle_dec 2 (radius m (owner m y))); [exists 1 | exists (radius m (owner m y) / 2)]; lra).
    destruct (finite_bounded (cells m) (D O) (cells_all _ m)) as [b B].
    exists (2 * b), (1 - e). split; [lra|]. induction i as [|i [low IH]].
    - exists (- b). intros z. specialize (B z). apply abs_le in B. simpl pow. lra.
    - set (U := iterate m w (S i)). set (V := iterate m w i).
      destruct (largest U) as [u Hu], (largest V) as [v Hv].
      exists ((1 - e) * low + e * (U u - V v)). intros z. specialize (Y z).
      assert (Share := inner_max_share (cells m) (cells_once _ m) (cells_all _ m) _ _
                         (estimate_distribution _ m (owner m z)) (radius_positive _ m (owner m z)) e).
      unfold D in IH. fold U V in IH.
      pose proof (Share U V (low + 2 * b * (1 - e) ^ i) u v ltac:(lra) ltac:(lra) Hu Hv
                    ltac:(intros x; specialize (IH x); lra)).
      pose proof (Share V U (- low) v u ltac:(lra) ltac:(lra) Hv Hu ltac:(intros x; specialize (IH x); lra)).
      change (D (S i) z) with (w z + best m U z - (w z + best m V z)). unfold best. simpl pow. lra.
  Qed.

  (** The optimality equation of the extended MDP. *)
  Definition optimal (g : R) (h : Fine m -> R) : Prop := forall z, g + h z = w z + best m h z.

  Lemma solution_exists : exists g h, has_limit m w g /\ optimal g h.
  Proof.
    destruct differences_shrink as (c & x & Hx & H). destruct some_cell as [z0].
    assert (Near : forall n k z z', Rabs (D (n + k) z' - D n z) <= c * x ^ n).
    { intros n k z z'. destruct (H n) as [low L]. pose proof (differences_nested n _ _ L k z').
      specialize (L z). apply abs_le. lra. }
    destruct (geometric_limit (fun i => D i z0) c x Hx) as (g & U & _); [auto|].
    assert (Close : forall z n, Rabs (D n z - g) <= c * x ^ n).
    { intros z n. apply abs_le. enough (D n z - c * x ^ n <= g <= D n z + c * x ^ n) by lra.
      split; [apply (limit_ge _ _ _ n U) | apply (limit_le _ _ _ n U)]; intros t Ht;
        specialize (Near n (t - n)%nat z z0); replace (n + (t - n))%nat with t in Near by lia;
        apply abs_le in Near; lra. }
    pose (L := fun z => geometric_limit (fun n => sum n (fun t => D t z - g)) _ x Hx
                          (geometric_tail _ _ _ Hx (Close z))).
    set (h := fun z => proj1_sig (L z)). set (b := c / (1 - x)).
    assert (Hh : forall n z, - (b * x ^ n) <= h z - (iterate m w n z - INR n * g) <= b * x ^ n).
    { intros n z. replace (iterate m w n z - INR n * g) with (sum n (fun t => D t z - g)).
      - apply abs_le, (proj2_sig (L z)).
      - induction n; [simpl; lra|]. cbn [sum]. rewrite IHn, S_INR. unfold D. lra. }
    clearbody h b. clear L. exists g, h. split.
    - intros z e He. destruct (geometric_small c x e Hx He) as [N HN]. exists N. intros n Hn.
      exact (Rle_lt_trans _ _ _ (Close z n) (HN n Hn)).
    - intros z. apply (eq_geometric _ _ (b * x + b) x Hx). intros n.
      pose proof (best_mono h (iterate m w n) (b * x ^ n - INR n * g) z ltac:(intros y; specialize (Hh n y); lra)).
      pose proof (best_mono (iterate m w n) h (b * x ^ n + INR n * g) z ltac:(intros y; specialize (Hh n y); lra)).
      specialize (Hh (S n) z). rewrite S_INR in Hh. cbn [iterate pow] in Hh. apply abs_le. lra.
  Qed.

  Lemma iterate_span g h S i x y : optimal g h -> (forall x y, h x - h y <= S) ->
    iterate m w i x - iterate m w i y <= 2 * S.
  Proof.
    intros Opt H. destruct (largest h) as [u Hu], (least h) as [v Hv].
    enough (B : forall z, h z - h u + INR i * g <= iterate m w i z <= h z - h v + INR i * g).
    { pose proof (B x). pose proof (B y). pose proof (H x y). pose proof (H u v). lra. }
    induction i; intros z; [specialize (Hu z); specialize (Hv z); simpl; lra|].
    pose proof (best_mono h (iterate m w i) (h u - INR i * g) z ltac:(intros t; specialize (IHi t); lra)).
    pose proof (best_mono (iterate m w i) h (INR i * g - h v) z ltac:(intros t; specialize (IHi t); lra)).
    specialize (Opt z). rewrite S_INR. cbn [iterate]. lra.
  Qed.
End Convergence.

Theorem iteration_converges : limits_exist.
Proof. intros X m w. destruct (solution_exists m w) as (g & _ & H & _). now exists g. Qed.
