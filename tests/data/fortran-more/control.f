C     DO WHILE, END DO, IMPLICIT NONE AND ALTERNATE RETURNS
      IMPLICIT NONE
      INTEGER I, J, K, N
      EXTERNAL PICK
      N = 27
      K = 0
      DO WHILE (N .NE. 1)
         K = K + 1
         IF (MOD(N, 2) .EQ. 0) THEN
            N = N / 2
            GO TO 5
         END IF
         N = 3*N + 1
    5 END DO
      DO 10, WHILE (K .LT. 0)
         K = 0
   10 CONTINUE
      PRINT *, K
      DO I = 1, 3
         J = 0
         DO 20 WHILE (.TRUE.)
            J = J + I
            IF (J .GT. 4) GO TO 30
   20    END DO
   30    DO 40 K = 1, 0
   40    ENDDO
         PRINT *, I, J, K
      END DO
      DO 90 I = 0, 3
         CALL PICK(*50, I, *60)
         PRINT *, 'BACK', I
         GO TO 70
   50    PRINT *, 'FIRST', I
         GO TO 70
   60    PRINT *, 'SECOND', I
   70    IF (I .GT. 0) CALL OTHER(I, *80)
         CALL VIA(PICK, I, *90)
         PRINT *, 'NOT PASSED ON'
         GO TO 90
   80    PRINT *, 'ENTRY', I
   90 CONTINUE
      END
      SUBROUTINE PICK(*, K, *)
      RETURN K
      ENTRY OTHER(K, *)
      RETURN K - 1 + K/3*5
      END
      SUBROUTINE VIA(S, K, *)
      IMPLICIT NONE
      INTEGER K
      CALL S(*1, K, *2)
    2 RETURN
    1 RETURN 1
      END
